import { cellModule } from './scope-types.js';
import type { CellService } from './service.js';

/** Modules are swept once there are this many more than the last sweep kept. */
const SWEEP_SLACK = 100;

export interface ModuleText {
  readonly extension: '.ts' | '.d.ts';
  readonly text: string;
}

/** The cells that have run, as modules for later cells to import. One that nothing refers to any more is dropped. */
export class CellModules {
  readonly #service: CellService;
  readonly #modules = new Map<number, { fileName: string; imports: number[] }>();
  #sweepAt = SWEEP_SLACK;

  constructor(service: CellService) {
    this.#service = service;
  }

  add(unit: number, { extension, text }: ModuleText): void {
    const fileName = cellModule(unit) + extension;
    const imports = [...text.matchAll(/__cell(\d+)__/g)].map(([, other]) => Number(other));
    this.#modules.set(unit, { fileName, imports });
    this.#service.addModule(fileName, text);
  }

  sweep(roots: () => Iterable<number>): void {
    if (this.#modules.size < this.#sweepAt) return;
    const reached = new Set(roots());
    for (const unit of reached) this.#modules.get(unit)?.imports.forEach((other) => reached.add(other));
    for (const [unit, { fileName }] of this.#modules) {
      if (reached.has(unit)) continue;
      this.#modules.delete(unit);
      this.#service.removeModule(fileName);
    }
    this.#sweepAt = this.#modules.size + SWEEP_SLACK;
  }
}
