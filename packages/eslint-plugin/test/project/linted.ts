// Type-aware linting needs a file on disk. The tests supply its text.
export {};
