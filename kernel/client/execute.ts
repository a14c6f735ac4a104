import type { Kernel, KernelMessage } from '@jupyterlab/services';

/** An output as a notebook file holds it. */
export type NotebookOutput = { output_type: string } & Record<string, unknown>;

export interface Execution {
  readonly reply: KernelMessage.IExecuteReplyMsg['content'];
  readonly outputs: NotebookOutput[];
}

const OUTPUT_TYPES = ['stream', 'display_data', 'execute_result', 'error'];

/** Runs a cell, and collects its outputs as a front end would keep them. It adds those that can be updated to `byDisplayId`. */
export async function executeCell(
  kernel: Kernel.IKernelConnection,
  request: KernelMessage.IExecuteRequestMsg['content'],
  byDisplayId = new Map<string | undefined, NotebookOutput>(),
): Promise<Execution> {
  const outputs: NotebookOutput[] = [];
  let clearsNext = false;
  const future = kernel.requestExecute(request);
  future.onIOPub = ({ header: { msg_type: type }, content }) => {
    const { transient, ...fields } = content as { transient?: { display_id?: string } } & Record<string, unknown>;
    if (type === 'update_display_data') Object.assign(byDisplayId.get(transient?.display_id) ?? {}, fields);
    if (type === 'clear_output' && !(clearsNext = fields.wait === true)) outputs.length = 0;
    if (!OUTPUT_TYPES.includes(type)) return;
    if (clearsNext) outputs.length = 0;
    clearsNext = false;
    const last = outputs.at(-1);
    if (type === 'stream' && last?.output_type === 'stream' && last.name === fields.name)
      last.text += fields.text as string;
    else outputs.push({ output_type: type, ...fields });
    if (transient?.display_id) byDisplayId.set(transient.display_id, outputs.at(-1)!);
  };
  return { reply: (await future.done).content, outputs };
}
