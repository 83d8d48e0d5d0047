import {
  type EditBlocker,
  EDIT_BLOCKER_TEMPLATES,
  type EditBlockerTemplate,
  joinTemplate,
} from "../../../../estree/edits/blockers.ts";
import { createMessage, type Message, type MessageArguments, type Placeholder } from "../../../../text/messages.ts";
import type { FileLocation } from "../../../engine/outcome.ts";

/** Why a strategy cannot repair a finding. */
export interface StrategyBlocker extends EditBlockerTemplate {
  readonly id: string;
  readonly args: MessageArguments;
  /** The line that `{{location}}` refers to. */
  readonly location?: FileLocation | undefined;
  /** Why no simpler strategy applies. */
  readonly constraint?: Message | undefined;
}

type ArgumentName<Template extends EditBlockerTemplate> = Exclude<Placeholder<Template["cause"]>, "location">;

type BlockerFactory<Template extends EditBlockerTemplate> = [ArgumentName<Template>] extends [never]
  ? (location?: FileLocation) => StrategyBlocker
  : (location: FileLocation | undefined, args: Record<ArgumentName<Template>, string | number>) => StrategyBlocker;

export function defineStrategyBlockers<const Templates extends Readonly<Record<string, EditBlockerTemplate>>>(
  prefix: string,
  templates: Templates,
): { readonly [Key in keyof Templates]: BlockerFactory<Templates[Key]> } {
  const factories = Object.entries(templates).map(([key, template]) => [
    key,
    (location?: FileLocation, args: MessageArguments = {}): StrategyBlocker => ({
      ...template,
      id: `${prefix}/${key}`,
      args,
      location,
    }),
  ]);
  return Object.fromEntries(factories) as never;
}

export function toStrategyBlocker(
  { reason, subject, line }: EditBlocker<string>,
  file: string,
  prefix = "namespace",
  templates: Partial<Record<string, EditBlockerTemplate>> = EDIT_BLOCKER_TEMPLATES,
): StrategyBlocker {
  const template = templates[reason];
  if (!template) throw new Error(`The blocker ${prefix}/${reason} has no message template`);
  return { ...template, id: `${prefix}/${reason}`, args: { subject }, location: { file, line } };
}

/** Returns the blocker's cause without the remedy. `location` is the text for the `{{location}}` placeholder. */
export function getBlockerCause({ id, cause, args }: StrategyBlocker, location: string): Message {
  return createMessage(id, cause, { location, ...args });
}

/** Returns the message of a blocked finding, which the report prints after the blocker's file and line. */
export function getBlockerMessage(blocker: StrategyBlocker): Message {
  const { id, constraint } = blocker;
  const args = { location: "this line", ...blocker.args };
  const template = joinTemplate(blocker);
  return constraint
    ? createMessage(id, `{{need}}; but ${template}`, { ...args, need: constraint.text })
    : createMessage(id, template, args);
}
