import type ts from "typescript";
import { getCompiler } from "./compiler.ts";
import { resolvePath } from "../file-system/paths.ts";
import { readDirectoryEntries, isFile, isDirectory, readText, getRealPath } from "../file-system/disk.ts";

/** A module resolution host that records every file system access as a cache dependency. */
export const diskHost = {
  fileExists: isFile,
  directoryExists: isDirectory,
  readFile: readText,
  realpath: getRealPath,
  getDirectories: (directory: string): string[] => [...readDirectoryEntries(directory).directories],
  getCurrentDirectory: (): string => resolvePath("."),
  get useCaseSensitiveFileNames(): boolean {
    return getCompiler().sys.useCaseSensitiveFileNames;
  },
} satisfies ts.ModuleResolutionHost;
