// The Maros-Meszaros quadratic programs against npm highs.
import { comparePrograms } from './support/programs.js';

await comparePrograms('maros-meszaros', 20);
