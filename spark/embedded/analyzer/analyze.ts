import { parseQuery } from '../../parser/parse.js';
import { blame } from '../../plan/blame.js';
import { locate, unsupported } from '../../plan/errors.js';
import { type Relation, inputsOf } from '../../plan/relation.js';
import { type Analyzed, schemaOf } from '../resolved/relation.js';
import { analyzeDrop, analyzeRename, analyzeWithColumns, named } from './columns.js';
import { analyzeWith } from './common-tables.js';
import { type Context, demand, rootContext } from './context.js';
import { analyzeDistinct } from './distinct.js';
import { analyzeRead } from './files.js';
import { analyzeFilter, analyzeSort } from './filter-and-sort.js';
import { analyzeJoin } from './joins.js';
import { analyzeLimit } from './limit.js';
import { analyzeMlStore, analyzeMlTransform } from './ml-stages.js';
import { projectOf } from './projection.js';
import { analyzePivot, analyzeUnpivot } from './reshaping.js';
import { analyzeSample } from './sampling.js';
import { ONE_ROW, type OuterQuery } from './scope.js';
import { analyzeAggregate, analyzeSelect } from './select.js';
import { analyzeSetOperation } from './set-operations.js';
import { analyzeLateralView, analyzeRows, analyzeTable, analyzeTableFunction, analyzeValues } from './sources.js';
import { withTimeWindow } from './time-windows.js';

/** `input` is the node's first input, already analyzed. */
function analyzeNode(node: Relation, input: Analyzed, context: Context): Analyzed {
  switch (node.kind) {
    case 'oneRow':
      return ONE_ROW;
    case 'rows':
      return analyzeRows(node, context);
    case 'read':
      return analyzeRead(node, context);
    case 'values':
      return analyzeValues(node, context);
    case 'table':
      return analyzeTable(node, context);
    case 'tableFunction':
      return analyzeTableFunction(node.call, context);
    case 'sql':
      return analyze(parseQuery(node.text), { ...context, args: node.args });
    case 'with':
      return analyzeWith(node, context);
    case 'select':
      return analyzeSelect(...withTimeWindow(node, input, context), context);
    case 'aggregate':
      return analyzeAggregate(...withTimeWindow(node, input, context), context);
    case 'withColumns':
      return analyzeWithColumns(node, input, context);
    case 'rename':
      return analyzeRename(node, input);
    case 'drop':
      return analyzeDrop(node, input, context);
    case 'distribute':
      return input;
    case 'pipe':
    case 'mlFetch':
      throw unsupported('a frame that was made for a cluster');
    case 'named':
      return named(input, node.name, node.columns);
    case 'filter':
      return analyzeFilter(node, input, context);
    case 'sort':
      return analyzeSort(node, input, context);
    case 'limit':
      return analyzeLimit(node, input, context);
    case 'distinct':
      return analyzeDistinct(node, input);
    case 'join':
      return analyzeJoin(node, input, context);
    case 'setOperation':
      return analyzeSetOperation(node, input, analyze(node.right, context), context);
    case 'lateralView':
      return analyzeLateralView(node, input, context);
    case 'pivot':
      return analyzePivot(node, input, context);
    case 'unpivot':
      return analyzeUnpivot(node, input, context);
    case 'sample':
      return analyzeSample(node, input);
    case 'derived':
      return analyze(
        demand(
          context,
          node,
          () => Promise.resolve(node.build(schemaOf(input))),
          !context.analysis.provisional?.lacksTypes,
        ),
        context,
      );
    case 'mlStore':
      return analyzeMlStore(node, input);
    case 'mlTransform':
      return analyzeMlTransform(node, input, context);
  }
}

/** A DataFrame means the same wherever it is used, so it is analyzed once, apart from the query around it. */
function analyzeFrame(node: Relation, input: Analyzed, { analysis, aroundFrame }: Context): Analyzed {
  const plan = analyzeNode(node, input, {
    ...rootContext({ ...analysis, zone: analysis.settings.zone }, node),
    aroundFrame,
  });
  const frame = {
    ...(plan.frameId === undefined ? plan : projectOf(plan, [], plan.output)),
    frameId: node.frameId,
    builtAt: node.builtAt,
  };
  analysis.known.set(node, frame);
  return frame;
}

/** Resolves a plan's names and types. It loops down the first inputs, so a long chain needs no deep stack. */
export function analyze(top: Relation, context: Context): Analyzed {
  const { known, provisional } = context.analysis;
  const pending: Relation[] = [];
  let plan: Analyzed | undefined;
  for (let node: Relation | undefined = top; node && !(plan = known.get(node) ?? provisional?.learnedFrame(node));) {
    pending.push(node);
    node = node.kind === 'with' ? undefined : inputsOf(node)[0];
  }
  for (const node of pending.reverse()) {
    try {
      plan = (node.frameId === undefined ? analyzeNode : analyzeFrame)(node, plan ?? ONE_ROW, context);
    } catch (error) {
      throw blame(locate(error, node.origin), { builtAt: node.builtAt });
    }
  }
  return plan!;
}

/** Analyzes a plan that may read the query around it. A DataFrame is then analyzed anew, since it may mean something else here. */
export function analyzeInside(outer: OuterQuery, plan: Relation, context: Context): Analyzed {
  if (plan.frameId === undefined) return analyze(plan, { ...context, outer });
  return analyze(plan, { ...context, analysis: { ...context.analysis, known: new WeakMap() }, aroundFrame: outer });
}
