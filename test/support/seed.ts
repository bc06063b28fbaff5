import fc from 'fast-check';

fc.configureGlobal({ seed: 20_181_219, numRuns: 200 });
