import type { KernelMessage } from '@jupyterlab/services';
import { VERSION, typescriptVersion } from '../installation.js';
import { PROTOCOL_VERSION } from './wire.js';

export function kernelInfo(): KernelMessage.IInfoReply {
  return {
    status: 'ok',
    protocol_version: PROTOCOL_VERSION,
    implementation: 'typespark',
    implementation_version: VERSION,
    language_info: {
      name: 'typescript',
      version: typescriptVersion(),
      mimetype: 'text/typescript',
      file_extension: '.ts',
      codemirror_mode: 'typescript',
      pygments_lexer: 'typescript',
    },
    banner: `typespark ${VERSION}: TypeScript ${typescriptVersion()} on Node ${process.versions.node}, with spark, sc and sqlContext ready.`,
    help_links: [],
  };
}
