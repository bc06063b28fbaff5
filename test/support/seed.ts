import fc from 'fast-check';
import { offerApi } from '../../src/plugins/api.js';

fc.configureGlobal({ seed: 20_181_219, numRuns: 200 });
// A test that imports a part of the package is its own entry point.
offerApi(() => import('../../src/index.js'));
