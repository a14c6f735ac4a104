import { type ChildProcess, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { rm, writeFile } from 'node:fs/promises';
import { type AddressInfo, createServer } from 'node:net';
import { type Kernel, KernelConnection, ServerConnection } from '@jupyterlab/services';
import { scratchPath } from '../../spark/storage/scratch.js';
import { SUPERVISOR_FLAGS, builtFile } from '../installation.js';
import { type ConnectionInfo, newHeader } from '../protocol/wire.js';
import { bridgeTo } from './socket-bridge.js';

const HOST = '127.0.0.1';

/** A kernel that this process started, with JupyterLab's own client connected to it. */
export interface LaunchedKernel {
  readonly kernel: Kernel.IKernelConnection;
  readonly process: ChildProcess;
  readonly connection: ConnectionInfo;
  /** Sends a request on the control channel, and gives the reply's content. */
  control(type: 'interrupt_request' | 'shutdown_request'): Promise<unknown>;
  shutDown(): Promise<void>;
}

export interface LaunchOptions {
  readonly cwd: string;
  readonly env?: NodeJS.ProcessEnv;
  /** A kernelspec's command, in place of this package's kernel. */
  readonly argv?: readonly string[];
  /** Takes the kernel's own log, which otherwise goes to this process's. */
  readonly onLog?: (text: string) => void;
  /** Ends the kernel. */
  readonly signal?: AbortSignal;
}

const OWN_ARGV = [process.execPath, ...SUPERVISOR_FLAGS, builtFile('cli/main.js'), 'kernel', '{connection_file}'];

async function freePorts(count: number): Promise<number[]> {
  const servers = Array.from({ length: count }, () => createServer().listen(0, HOST));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

function connect(connection: ConnectionInfo): Kernel.IKernelConnection {
  const serverSettings = ServerConnection.makeSettings({
    WebSocket: bridgeTo(connection) as unknown as typeof WebSocket,
    serializer: { serialize: (message) => message as never, deserialize: (message) => message as never },
  });
  return new KernelConnection({ model: { id: randomUUID(), name: 'typespark' }, serverSettings });
}

/** Starts a kernel with no Jupyter server, and so no Python. */
export async function launchKernel({
  cwd,
  env,
  argv = OWN_ARGV,
  onLog,
  signal,
}: LaunchOptions): Promise<LaunchedKernel> {
  const [shell_port, control_port, stdin_port, iopub_port, hb_port] = await freePorts(5);
  const connection: ConnectionInfo = {
    transport: 'tcp',
    ip: HOST,
    key: randomUUID(),
    signature_scheme: 'hmac-sha256',
    shell_port,
    control_port,
    stdin_port,
    iopub_port,
    hb_port,
  };
  const file = `${scratchPath()}.json`;
  await writeFile(file, JSON.stringify(connection), { mode: 0o600 });
  const [command, ...args] = argv.map((arg) => arg.replace('{connection_file}', () => file));
  const child = spawn(command, args, {
    cwd,
    signal,
    env: { ...(env ?? process.env), JPY_PARENT_PID: String(process.pid) },
    stdio: onLog ? ['ignore', 'pipe', 'pipe'] : ['ignore', 'inherit', 'inherit'],
    windowsHide: true,
  });
  for (const log of [child.stdout, child.stderr]) log?.setEncoding('utf8').on('data', onLog!);
  const exited = once(child, 'close');
  const kernel = connect(connection);
  try {
    if (!(await Promise.race([kernel.info, exited.then(() => undefined)])))
      throw new Error('The kernel ended before it was ready.');
  } catch (error) {
    kernel.dispose();
    throw error;
  } finally {
    await rm(file, { force: true });
  }
  const control: LaunchedKernel['control'] = async (type) => {
    const request = {
      channel: 'control',
      header: newHeader(type, kernel.clientId),
      parent_header: {},
      metadata: {},
      content: type === 'shutdown_request' ? { restart: false } : {},
    };
    return ((await kernel.sendControlMessage(request as never, true).done) as { content: unknown }).content;
  };
  return {
    kernel,
    process: child,
    connection,
    control,
    async shutDown() {
      if (child.exitCode === null && child.signalCode === null)
        await Promise.race([control('shutdown_request'), exited]);
      await exited;
      kernel.dispose();
    },
  };
}
