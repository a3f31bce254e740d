export { InputError, SpellsiftError, UsageError } from './errors';
