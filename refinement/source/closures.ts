// What a function has captured, and where it is written.
import type { Debugger, Runtime } from 'node:inspector';
import { post, TRAY_EXPRESSION, tray } from './inspector.js';

export type Callable = (...args: never[]) => unknown;

export interface Closure {
  readonly location?: Debugger.Location;
  /** The variables of each scope around it as they are now, innermost first. An arrow's `this` is not among them. */
  readonly scopes: readonly Readonly<Record<string, unknown>>[];
  /** For what `bind` made: the function, its receiver and its arguments. */
  readonly bound?: readonly unknown[];
}

const objectGroup = 'tmspec';

let trayId: string | undefined;

function onTray(functionDeclaration: string, args: Runtime.CallArgument[] = []): Runtime.RemoteObject {
  trayId ??= post<Runtime.EvaluateReturnType>('Runtime.evaluate', { expression: TRAY_EXPRESSION }).result.objectId;
  const call = { objectId: trayId, functionDeclaration, arguments: args, objectGroup };
  return post<Runtime.CallFunctionOnReturnType>('Runtime.callFunctionOn', call).result;
}

function fetched(remotes: readonly Runtime.RemoteObject[]): unknown[] {
  const args = remotes.map(({ objectId, value, unserializableValue }) => ({ objectId, value, unserializableValue }));
  onTray('function (...values) { this.value = values; }', args);
  return tray.value as unknown[];
}

export function closureOf(code: Callable): Closure {
  tray.value = code;
  try {
    const { objectId } = onTray('function () { return this.value; }');
    const { internalProperties = [] } = post<Runtime.GetPropertiesReturnType>('Runtime.getProperties', {
      objectId,
      ownProperties: true,
    });
    const internal = (name: string): Runtime.RemoteObject[] =>
      internalProperties.flatMap((each) => (each.name === `[[${name}]]` && each.value ? [each.value] : []));
    if (internal('TargetFunction').length > 0)
      return { scopes: [], bound: fetched(['TargetFunction', 'BoundThis', 'BoundArgs'].flatMap(internal)) };
    // The list has no prototype, and its last scope is the global object.
    const [list = {}] = fetched(internal('Scopes')) as Record<string, { object: Record<string, unknown> }>[];
    const scopes = Object.values(list).map(({ object }) => object);
    return { location: internal('FunctionLocation')[0]?.value, scopes: scopes.slice(0, -1) };
  } finally {
    tray.value = undefined;
    post('Runtime.releaseObjectGroup', { objectGroup });
  }
}

/** The scope that declares a variable. There is none for a global. */
export const scopeOf = ({ scopes }: Closure, name: string): Readonly<Record<string, unknown>> | undefined =>
  scopes.find((scope) => Object.hasOwn(scope, name));
