// So that the catalog can list a module that is written in plain JavaScript.
declare module '*.mjs';
declare module '*.js';
