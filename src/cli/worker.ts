// The entry point of a campaign's worker thread.
import { offerApi } from '../plugins/api.js';

export { default } from '../campaign/execution/worker.js';

offerApi(() => import('../exports.js'));
