import { offerApi } from './plugins/api.js';

export * from './exports.js';

offerApi(() => import('./exports.js'));
