import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { dirname, join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { folderWith } from './files.js';
import { PYTHON, withPythonTools } from './outside-parts.js';

/** The Spark that the tests run on. CLUSTER_SPARK_HOME names the folder of another release. */
export const sparkHome = () =>
  process.env.CLUSTER_SPARK_HOME ??
  dirname(
    String(execFileSync(PYTHON, ['-c', 'import importlib.util as u; print(u.find_spec("pyspark").origin)'])).trim(),
  );

export const connectJar = (home) => readdirSync(join(home, 'jars')).find((name) => /^spark-connect_/.test(name));
export const versionOf = (home) => /-([\d.]+)\.jar$/.exec(connectJar(home))[1];

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

const isListening = (port) =>
  new Promise((resolve) => {
    const socket = connect(port, '127.0.0.1', () => resolve(Boolean(socket.destroy()))).on('error', () =>
      resolve(false),
    );
  });

/** A real Spark Connect server on loopback. By default its executors are processes of their own. */
export async function startSparkServer({
  home = sparkHome(),
  master = 'local-cluster[2,1,1024]',
  port = undefined,
  settings = {},
} = {}) {
  const [ownPort, uiPort] = [port ?? (await freePort()), await freePort()];
  // These runs are short, so the JVM's optimizing compiler would cost more than it gives.
  const quickStart = '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC';
  const all = {
    'spark.connect.grpc.binding.address': '127.0.0.1',
    'spark.connect.grpc.binding.port': ownPort,
    'spark.ui.port': uiPort,
    'spark.sql.shuffle.partitions': 2,
    'spark.driver.extraJavaOptions': quickStart,
    'spark.executor.extraJavaOptions': quickStart,
    'spark.task.maxFailures': 1,
    ...settings,
  };
  const args = Object.entries(all).flatMap(([key, value]) => ['--conf', `${key}=${value}`]);
  const folder = folderWith();
  const server = spawn(
    join(home, 'bin/spark-submit'),
    ['--class', 'org.apache.spark.sql.connect.service.SparkConnectServer', '--master', master, ...args],
    {
      cwd: folder,
      env: withPythonTools({
        SPARK_HOME: home,
        SPARK_LOCAL_IP: '127.0.0.1',
        SPARK_LOCAL_HOSTNAME: '127.0.0.1',
        SPARK_LOCAL_DIRS: folder,
        SPARK_SCALA_VERSION: '2.13',
      }),
      stdio: ['ignore', 'ignore', 'pipe'],
      detached: true,
    },
  );
  let log = '';
  server.stderr.on('data', (text) => (log = (log + text).slice(-4000)));
  const exited = once(server, 'exit');
  while (!(await isListening(ownPort))) {
    if (server.exitCode !== null) throw new Error(`Spark did not start:\n${log}`);
    await delay(250);
  }
  const api = async (path) => (await fetch(`http://127.0.0.1:${uiPort}/api/v1/applications${path}`)).json();
  return {
    version: versionOf(home),
    port: ownPort,
    url: `sc://127.0.0.1:${ownPort}`,
    runningJobs: async () => api(`/${(await api(''))[0].id}/jobs?status=running`),
    async kill() {
      // Its executors are in its process group.
      if (server.exitCode === null && server.signalCode === null) process.kill(-server.pid, 'SIGKILL');
      await exited;
    },
  };
}
