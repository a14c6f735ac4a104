import { counted } from '../display/wording.js';
import { UsageError, defineMagic } from './magic.js';

export const FORCE_FLAG = {
  force: { short: 'f', takes: 'nothing', summary: 'Confirms that the session and its variables may be lost.' },
} as const;

export const cleanup = defineMagic({
  name: 'cleanup',
  forms: ['cell', 'line'],
  summary: "Stops all of this kernel's sessions, and empties the session scope. The local scope is kept.",
  flags: FORCE_FLAG,
  async run({ flags }, { sessions }) {
    if (!flags.force)
      throw new UsageError(
        '%%cleanup stops every session, and loses its variables and views. Add -f if you mean that.',
      );
    const listings = await sessions.list();
    await sessions.stop(listings);
    await sessions.startAfresh();
    console.log(`Stopped ${counted(listings.length, 'session')}. A fresh one starts when a cell next uses Spark.`);
    return undefined;
  },
});

export const deleteSession = defineMagic({
  name: 'delete',
  forms: ['cell', 'line'],
  summary: 'Stops one session. With the last one, the session scope is emptied too.',
  flags: {
    ...FORCE_FLAG,
    session: { short: 's', takes: 'integer', summary: 'The ID that %%info lists. It is required.' },
  },
  async run({ flags }, { sessions }) {
    if (flags.session === undefined)
      throw new UsageError('%%delete needs -s and the ID of a session. %%info lists them.');
    const listings = await sessions.list();
    const chosen = listings.find(({ id }) => id === flags.session);
    if (!chosen) throw new UsageError(`There is no session ${flags.session}. %%info lists them.`);
    if (!flags.force)
      throw new UsageError(`%%delete stops session ${chosen.id}, and loses its views. Add -f if you mean that.`);
    await sessions.stop([chosen]);
    if (listings.length === 1) await sessions.startAfresh();
    console.log(`Stopped session ${chosen.id}.`);
    return undefined;
  },
});
