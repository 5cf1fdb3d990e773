import { describeHalf } from './suite.js';

describeHalf(1);
