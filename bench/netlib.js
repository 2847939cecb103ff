// The Netlib linear programs against npm highs and Clp.
import { comparePrograms } from './support/programs.js';

await comparePrograms('netlib', 30);
