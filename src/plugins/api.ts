let offered: (() => Promise<object>) | undefined;

/** Each entry point says here what a plug-in gets when it imports `nomasim`. It is fetched only if there is a plug-in. */
export function offerApi(api: () => Promise<object>): void {
  offered = api;
}

export function offeredApi(): Promise<object> {
  if (!offered) throw new Error('plug-ins cannot be loaded before an entry point has called offerApi');
  return offered();
}
