// A throw-away PostgreSQL cluster on loopback.
import { execFileSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Debian keeps the server's programs off the path. */
const DEBIAN = '/usr/lib/postgresql';
const program = (name: string) =>
  existsSync(DEBIAN) ? join(DEBIAN, String(Math.max(...readdirSync(DEBIAN).map(Number))), 'bin', name) : name;

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

export async function startCluster() {
  const folder = mkdtempSync(join(tmpdir(), 'postgres-'));
  const config = {
    host: '127.0.0.1',
    port: await freePort(),
    user: 'test',
    password: randomUUID(),
    database: 'postgres',
  };
  // The server refuses to run as root.
  const id = (flag: string) => Number(execFileSync('id', [flag, 'postgres']));
  const owner = process.getuid?.() === 0 ? { uid: id('-u'), gid: id('-g') } : undefined;
  if (owner) chownSync(folder, owner.uid, owner.gid);
  const run = (name: string, ...args: string[]) =>
    execFileSync(program(name), ['-D', join(folder, 'data'), ...args], { ...owner, cwd: folder, stdio: 'pipe' });

  writeFileSync(join(folder, 'password'), config.password);
  run('initdb', '--no-sync', '--username', config.user, '--auth', 'password', '--pwfile', 'password');
  const settings = `-h ${config.host} -p ${config.port} -k '' -F -c deadlock_timeout=10ms`;
  run('pg_ctl', 'start', '--wait', '--log', join(folder, 'log'), '-o', settings);
  return {
    config,
    stop() {
      run('pg_ctl', 'stop', '--wait', '--mode', 'immediate');
      rmSync(folder, { recursive: true });
    },
  };
}
