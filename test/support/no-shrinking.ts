import fc from 'fast-check';

// Any failure kills a mutant, so looking for the smallest one is wasted time.
fc.configureGlobal({ ...fc.readConfigureGlobal(), endOnFailure: true });
