// node duckdb-vehicles.mjs OBSERVED REQUIRED OUTPUT_FILE
import { DuckDBInstance } from '@duckdb/node-api';

const [observed, required, output] = process.argv.slice(2);
const csv = (path) =>
  `read_csv('${path}', header = true, auto_detect = false, columns = {id: 'varchar', efficiency: 'decimal(9, 2)'})`;
const db = await (await DuckDBInstance.create(':memory:')).connect();
await db.run(`
  copy (
    select id, total / readings
    from (select id, sum(efficiency) total, count(efficiency) readings from ${csv(observed)} group by id)
    join ${csv(required)} using (id)
    where abs(total - efficiency * readings) >= 5 * readings
    order by id
  ) to '${output}' (header false)`);
