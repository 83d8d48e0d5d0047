import { findReachable } from "../../project/traverse.ts";
import type { DeclaredBinding } from "./load-behavior.ts";
import {
  type LoadEdge,
  hasCode,
  simulateLoad,
  getLoadedModules,
  type Module,
  type Program,
  type ResolvedBinding,
} from "./modules.ts";
import type { Read, EvaluationStep } from "./steps.ts";

/** A set of modules and their transitive imports, which are traversed lazily. */
export class LoadedModuleSet {
  private readonly modules = new Set<Module>();
  private readonly unsearched: Module[] = [];

  add(module: Module): void {
    if (!this.modules.has(module)) this.unsearched.push(module);
    this.modules.add(module);
  }

  has(module: Module): boolean {
    while (!this.modules.has(module)) {
      const next = this.unsearched.pop();
      if (!next) return false;
      for (const target of getLoadedModules(next)) this.add(target);
    }
    return true;
  }
}

/** A read, and the module that contains it. */
interface Site {
  readonly module: Module;
  readonly read: Read;
}

/** The site is in the cycle: the read itself, or the call that leads out to it. */
export interface UninitializedRead extends Site {
  readonly name: string;
  readonly owner: Module;
  readonly declared: DeclaredBinding;
  /** The error that the read throws. Without one, its result is `undefined`. */
  readonly error: "ReferenceError" | "TypeError" | undefined;
}

/** The context in which a step runs. */
interface Frame {
  readonly module: Module;
  /** The last call in the cycle, if `module` is outside it. */
  readonly caller?: Site;
  /** The object that has the members of `this`, if it is known. */
  readonly receiver?: ResolvedBinding;
}

const isDereference = ({ use }: Read, { members }: ResolvedBinding): boolean =>
  use === "call" || use === "super" || use === "member" || members.length > 0;

function isFailingRead(program: Program, read: Read, target: ResolvedBinding, hasStarted: boolean): boolean {
  const { use } = read;
  const { owner, declared } = target;
  const isEsModule = program.isEsModule(owner.file);
  if (declared.kind === "hoisted" || !hasCode(declared, program)) return false;
  if (!isEsModule && hasStarted && declared.isAboveImport) return false;
  if (use === "metadata") return program.emitsMetadata && isEsModule && declared.kind === "lexical";
  return isDereference(read, target) || (declared.kind === "lexical" && (isEsModule || use !== "probe"));
}

function getThrownError(program: Program, read: Read, target: ResolvedBinding): UninitializedRead["error"] {
  if (target.declared.kind === "lexical" && program.isEsModule(target.owner.file)) return "ReferenceError";
  return isDereference(read, target) ? "TypeError" : undefined;
}

/** Returns the module and the steps that run when `called` is invoked. It follows aliases and inherited methods. */
function resolveCallee(
  { owner, declared, members }: ResolvedBinding,
  seen = new Set<DeclaredBinding>(),
): { module: Module; code: readonly EvaluationStep[] } | undefined {
  if (seen.has(declared)) return undefined;
  const key = members
    .map((name) => `.${name}`)
    .join("")
    .replace(/\.(call|apply)$/, "");
  const code = owner.loading.codes[declared.calls[key] ?? -1];
  if (code) return { module: owner, code };
  const isInherited = members[0] === "prototype" && !Object.hasOwn(declared.calls, key);
  const path = declared.alias ?? (isInherited ? declared.base : undefined);
  const target = path && owner.resolveLocal([...path, ...members]);
  return target && resolveCallee(target, seen.add(declared));
}

/** Returns the object that has the members of `this` in a call of `callee`, or in its construction. */
function getReceiver(callee: ResolvedBinding): ResolvedBinding {
  return { ...callee, members: callee.members.length > 0 ? callee.members.slice(0, -1) : ["prototype"] };
}

export class Simulator {
  private readonly program: Program;
  private readonly targets = new Map<Read, ResolvedBinding | undefined>();
  private readonly delayed = new Map<Module, boolean>();

  constructor(program: Program) {
    this.program = program;
  }

  /** Whether `module` waits for a top-level `await`, so that other modules may run before it. */
  private isDelayed(module: Module): boolean {
    return this.delayed.getOrInsertComputed(module, () =>
      findReachable([module], getLoadedModules)
        .keys()
        .some(({ loading }) => loading.awaits),
    );
  }

  private resolveRead(read: Read, { module, receiver }: Frame): ResolvedBinding | undefined {
    if (read.path[0] === "this")
      return receiver && { ...receiver, members: [...receiver.members, ...read.path.slice(1)] };
    return this.targets.getOrInsertComputed(read, () => module.resolveLocal(read.path));
  }

  /**
   * Simulates loading `cycle` from `start`, with nothing loaded yet. `open` is the import chain to the running module.
   */
  run(
    cycle: ReadonlySet<Module>,
    start: Module,
    report: (uninitializedRead: UninitializedRead, open: readonly LoadEdge[]) => void,
  ): void {
    const started = new Set<Module>();
    const done = new Set<Module>();
    const outside = new LoadedModuleSet();
    const hasRun = (module: Module): boolean => (cycle.has(module) ? done.has(module) : outside.has(module));
    // More has loaded at each later call, so only the first can fail.
    const entered = new Set<readonly EvaluationStep[]>();

    /** Whether `read` is of an import that has loaded outside the cycle. Such a module is not parsed. */
    const isLoadedImport = (module: Module, { path: [name = ""] }: Read): boolean => {
      const local = module.loading.locals.get(name);
      const target = local && "from" in local ? module.targets[local.from] : undefined;
      return !!target && !cycle.has(target) && outside.has(target);
    };

    const runStep = (running: Module, time: number, top: EvaluationStep, open: readonly LoadEdge[]): void => {
      const pending: [Frame, EvaluationStep][] = [[{ module: running }, top]];
      const queueCode = (code: readonly EvaluationStep[] | undefined, frame: Frame): void => {
        if (!code || entered.has(code) || (!cycle.has(frame.module) && hasRun(frame.module))) return;
        entered.add(code);
        for (const step of code) pending.push([frame, step]);
      };
      for (const [frame, step] of pending) {
        const { module } = frame;
        const caller = cycle.has(module) ? undefined : frame.caller;
        if (typeof step === "number") {
          queueCode(module.loading.codes[step], { module, caller });
          continue;
        }
        const target = isLoadedImport(module, step) ? undefined : this.resolveRead(step, frame);
        if (!target) continue;
        const { owner, declared, members } = target;
        const site = caller ?? { module, read: step };
        const isEarly = owner === running ? module !== running && time < declared.readyAt : !hasRun(owner);
        const isFailing =
          isEarly &&
          step.use !== "method" &&
          isFailingRead(this.program, step, target, started.has(owner)) &&
          (started.has(owner) || !this.isDelayed(running));
        if (isFailing) {
          const name = step.path.slice(0, Math.max(1, step.path.length - members.length)).join(".");
          report({ ...site, name, owner, declared, error: getThrownError(this.program, step, target) }, open);
        } else if (step.use === "call" || step.use === "super" || step.use === "method") {
          const callee = resolveCallee(target);
          const receiver = step.use === "super" ? frame.receiver : getReceiver(target);
          if (callee) queueCode(callee.code, { module: callee.module, caller: site, receiver });
        }
      }
    };
    const shouldFollow = ({ to }: LoadEdge): boolean => {
      if (!cycle.has(to)) outside.add(to);
      return cycle.has(to);
    };
    simulateLoad(start, started, shouldFollow, (running, open) => {
      for (const [time, top] of running.loading.steps.entries()) runStep(running, time, top, open);
      done.add(running);
    });
  }
}
