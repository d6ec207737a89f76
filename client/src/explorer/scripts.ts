import type { App } from '../app';
import { openQuery } from '../editors';
import type { Profile } from '../profiles/profile';

/** Opens a new editor that is connected to the profile. Nothing is run. */
export async function openScript({ connections }: App, profile: Profile, text: string): Promise<string> {
  const uri = (await openQuery(text)).document.uri.toString();
  // Should connecting fail, a run must still not go to the default profile.
  connections.assignments.set(uri, profile);
  void connections.connect(uri, profile);
  return uri;
}
