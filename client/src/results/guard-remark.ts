import { counted } from '../wording';

/** The guard changes what is copied or exported, so it never acts in silence. */
export function guardRemark(guarded: number): string {
  return guarded === 0
    ? ''
    : ` An apostrophe was put before ${counted(guarded, 'text')} that a spreadsheet would run.`;
}
