import { serveTasks } from '../engine/local/serve-tasks';
import { findJob } from '../jobs/catalog';

serveTasks(findJob);
