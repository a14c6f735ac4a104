import { setTimeout } from 'node:timers/promises';
import { CellCheck } from '../compiler/check.js';
import { CellView } from '../compiler/cell-view.js';
import { CellCompiler } from '../compiler/compiler.js';
import { transpile } from '../compiler/transpile.js';
import { Editor, type CatalogSource } from '../editor/editor.js';
import { Rest } from './rest.js';
import type { Question, ScopeEvent } from '../session/messages.js';

const WARM_UP_CELL = 'const sample = [1].map((n) => `${n}`); console.log(sample)';

/** The supervisor's part that needs TypeScript. It loads while the session process starts. */
export class Language {
  readonly editor: Editor;
  readonly #compiler: CellCompiler;
  readonly #rest = new Rest();
  #hasCompiled = false;

  constructor(folder: string, catalog: CatalogSource) {
    this.#compiler = new CellCompiler(folder);
    this.editor = new Editor(this.#compiler, catalog);
  }

  /** Does the work that any first cell would need, in steps, so that requests are answered between them. */
  async warmUp(): Promise<void> {
    const { service, scopes } = this.#compiler;
    const steps = [
      () => new CellCheck(service, new CellView(WARM_UP_CELL, scopes.session)).problems(),
      () => transpile(WARM_UP_CELL, service.options.emit, 0),
    ];
    for (const step of steps) {
      await setTimeout(5);
      if (!this.#hasCompiled) step();
    }
  }

  async answer(
    { topic, request }: Exclude<Question, { topic: 'input' }>,
    reply: (answer: unknown) => void,
  ): Promise<void> {
    const compiler = this.#compiler;
    switch (topic) {
      case 'compile':
        this.#hasCompiled = true;
        this.#rest.postpone();
        return compiler.compile(request, reply);
      case 'compileFile':
        return reply(compiler.compileFile(request.path));
      case 'resolveSource':
        return reply(compiler.service.resolveSource(request.specifier, request.from));
      case 'describe':
        return reply(await this.editor.inspect(request.code, request.code.length, request.scope));
      case 'typecheck':
        return reply((compiler.mode = request.mode ?? compiler.mode));
    }
  }

  hear(event: ScopeEvent): void {
    switch (event.kind) {
      case 'ran':
        return this.#compiler.commit(event.unit, event.declared);
      case 'bound':
        return this.#compiler.declare(event.name, event.scope, event.type);
      case 'frame':
        return this.#compiler.describeFrame(event.name, event.scope, event.frame);
      case 'cleared':
        return void this.#compiler.reset(event.scope);
      case 'packagesChanged':
        return this.#compiler.service.reload();
    }
  }

  /** Forgets both scopes, and gives the names that they had. */
  forgetAll(): string[] {
    return [...new Set([...this.#compiler.reset('session'), ...this.#compiler.reset('local')])];
  }
}
