export type MessageArguments = Readonly<Record<string, string | number | readonly string[]>>;

/** A repair, a blocker or a note. Logic reads `id` and `args`; only the report reads `text`. */
export interface Message {
  readonly id: string;
  readonly args: MessageArguments;
  readonly text: string;
  /** The text of a repair that was made `count` times. */
  readonly formatCount: (count: number) => string;
}

type MessageTemplate = string | ((args: never) => string);

export type Placeholder<Text> = Text extends `${string}{{${infer Name}}}${infer Rest}`
  ? Name | Placeholder<Rest>
  : never;

type MessageFactory<Template> = Template extends (args: infer Arguments) => string
  ? (args: Arguments) => Message
  : [Placeholder<Template>] extends [never]
    ? () => Message
    : (args: Readonly<Record<Placeholder<Template>, MessageArguments[string]>>) => Message;

export function createMessage(id: string, template: MessageTemplate, args: MessageArguments): Message {
  function formatText(formatNoun: (noun: string) => string): string {
    if (typeof template !== "string") return template(args as never);
    return template
      .replace(/\[\[(.+?)\]\]/, (_, noun: string) => formatNoun(noun))
      .replace(/\{\{(\w+)\}\}/g, (_, name: string) => [args[name]].flat().join(", "));
  }
  return {
    id,
    args,
    text: formatText((noun) => `the ${noun}`),
    formatCount: (count) => formatText((noun) => formatCountedNoun(count, noun)),
  };
}

/**
 * Returns a factory for each template. The id of its messages is `prefix/key`. A template is a text with `{{name}}`
 * placeholders, in which a list is joined by commas, or a function of the arguments. The template of a repair marks
 * what is counted: "Added the file extension to [[import specifier]]".
 */
export function defineMessages<const Templates extends Readonly<Record<string, MessageTemplate>>>(
  prefix: string,
  templates: Templates,
): { readonly [Key in keyof Templates]: MessageFactory<Templates[Key]> } {
  const factories = Object.entries(templates).map(([key, template]) => [
    key,
    (args: MessageArguments = {}): Message => createMessage(`${prefix}/${key}`, template, args),
  ]);
  return Object.fromEntries(factories) as never;
}

/** Returns `count` with `noun` in the matching number, as in "1 file" and "3 files". */
export function formatCountedNoun(count: number, noun: string): string {
  const plural = noun.replace(/(?<=[^aeiou])y$/, "ie").replace(/(?<=s|x|ch)$/, "e") + "s";
  return `${String(count)} ${count === 1 ? noun : plural}`;
}
