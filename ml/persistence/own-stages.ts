import { illegalArgument } from '../../spark/plan/errors.js';
import type { Params } from '../params/params.js';
import { type SavableClass, isBuiltIn } from './contents.js';

/** The class of a user's own stage is saved under this prefix, whose number is the version of that layout. */
const OWN_PREFIX = 'typespark.v1.';

/** Users' own classes, by the name that they are saved under. */
export const ownClasses = new Map<string, SavableClass>();

/**
 * Lets a stage or an evaluator of your own be saved and loaded. Its params are all that is saved, so they must hold all
 * that it knows, and its constructor must need no arguments.
 */
export function registerStage(stageClass: new () => Params): void {
  if (typeof stageClass !== 'function' || !stageClass.name)
    throw illegalArgument('registerStage takes a class that has a name.');
  ownClasses.set(OWN_PREFIX + stageClass.name, stageClass);
}

export function savedClassName(stage: Params): string {
  const { name, sparkClass } = stage.constructor as SavableClass;
  if (isBuiltIn(stage)) return sparkClass!;
  if (!ownClasses.has(OWN_PREFIX + name))
    throw illegalArgument(
      `${name} is a stage of your own. To save it, keep all that it knows in params, and call registerStage(${name}).`,
    );
  const [unsaved] = Object.keys(stage).filter((key) => key !== 'uid');
  if (unsaved) throw illegalArgument(`The field ${unsaved} of ${name} would not be saved. Make it a param.`);
  return OWN_PREFIX + name;
}

export function unknownClass(name: string): Error {
  return illegalArgument(
    name.startsWith(OWN_PREFIX)
      ? `${name.slice(OWN_PREFIX.length)} is a stage of your own. Define it, and call registerStage on it, before loading.`
      : `The saved stage ${name} is not one that the embedded engine has.`,
  );
}
