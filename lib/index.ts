export { InputError, SpellsiftError, UsageError } from './errors';

export { Context } from './dataset/context';
export type { Dataset } from './dataset/dataset';
export type { ContextOptions, RejectedRecord } from './dataset/options';
export type { CsvOptions } from './dataset/sources/csv';
export type { FileOptions } from './dataset/sources/file-format';
export type { PipelineModule } from './jobs/pipeline/module';

export {
  type Article,
  type Dictionary,
  findBadArticles,
  findGoodArticles,
  keepNonemptyArticles,
  loadDictionary,
  readArticles,
  saveAs,
} from './jobs/articles/steps';
