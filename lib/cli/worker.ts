import { serveTasks } from '../engine/local/serve-tasks';
import { findJob } from '../jobs/catalog';

// `run` loads whatever module its plan names, so it is not among the jobs that a request may start.
serveTasks(async (name) =>
  name === 'run' ? (await import('../jobs/pipeline/local')).localPipeline : findJob(name),
);
