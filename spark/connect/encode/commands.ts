import type { Command } from '../../plan/command.js';
import { FileOptions } from '../../plan/files.js';
import type { Settings } from '../../plan/settings.js';
import { optionsMessage } from '../files.js';
import { clusterPath } from '../paths.js';
import type { Message } from '../wire/protocol.js';
import { notOnCluster } from '../../plan/errors.js';

const SAVE_MODES = { append: 1, overwrite: 2, error: 3, ignore: 4 };
const SAVE_METHODS = { saveAsTable: 1, insertInto: 2 };

/** The commands of `df.write`. Those of SQL go to the server as text. */
export function encodeCommand(command: Command, input: Message, settings: Settings): Message {
  switch (command.kind) {
    case 'write':
    case 'createTable': {
      const { format: source, mode, partitionBy, options = new FileOptions() } = command;
      const target =
        command.kind === 'write'
          ? { path: clusterPath(command.path, settings) || undefined }
          : { table: { tableName: command.name, saveMethod: SAVE_METHODS.saveAsTable } };
      const location = command.kind === 'createTable' && options.text('path');
      const all = { ...optionsMessage(options), ...(location && { path: clusterPath(location, settings) }) };
      return {
        writeOperation: {
          input,
          source,
          ...target,
          mode: SAVE_MODES[mode],
          partitioningColumns: partitionBy,
          options: all,
        },
      };
    }
    case 'insert': {
      const table = { tableName: command.name, saveMethod: SAVE_METHODS.insertInto };
      return { writeOperation: { input, table, mode: SAVE_MODES[command.overwrite ? 'overwrite' : 'append'] } };
    }
    default:
      throw notOnCluster(`the command ${command.kind}`);
  }
}
