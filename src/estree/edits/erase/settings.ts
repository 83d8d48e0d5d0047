import type { ObjectUsage } from "../../../analysis/graph/object-usage.ts";
import type { Binding } from "../../syntax/names/bindings.ts";
import type { UnwrapSettings } from "../unwrap/container.ts";

export type { ObjectUsage };

export interface EraseSettings extends UnwrapSettings {
  readonly isolatedDeclarations: boolean;
  readonly writesDeclarations: boolean;
  readonly noImplicitOverride: boolean;
  readonly preservesConstEnums: boolean;
  /** Returns how the namespace `binding` is used across the repository. */
  readonly getUsage: (binding: Binding) => ObjectUsage;
  /** Whether the class at position `classStart` inherits a static member `name`. Requires the type checker. */
  readonly inheritsStatic?: (classStart: number, name: string) => boolean;
  /** Whether an export can be added to the file without an observable effect. */
  readonly canAddExport?: () => boolean;
  /** Constants whose type is widened by some use lose their literal types. */
  readonly widens?: boolean;
  /** Hoisted classes and enums are exported as types, so that declaration files can reference them. */
  readonly exportsTypes?: boolean;
}
