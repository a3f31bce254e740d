// node duckdb-urls.mjs INPUT OUTPUT_FILE
// It is told the input's fields, checks no URL, and writes null for an absent part: the cheapest form of the job.
import { DuckDBInstance } from '@duckdb/node-api';

const [input, output] = process.argv.slice(2);
const db = await (await DuckDBInstance.create(':memory:')).connect();
await db.run(`
  create macro before(text, mark) as split_part(text, mark, 1);
  create macro after(text, mark) as case when contains(text, mark) then text[strpos(text, mark) + 1:] end;
  create macro decoded(text) as url_decode(replace(text, '+', ' '));
  copy (
    with clicks as (
      from read_ndjson('${input}', columns = {row_id: 'bigint', is_sample: 'boolean', raw_url: 'varchar'})
    ), halves as (
      select *, before(raw_url, '#') main from clicks
    ), places as (
      select *, after(before(main, '?'), ':')[3:] place from halves
    ), authorities as (
      select *, before(place, '/') authority from places
    )
    select row_id, is_sample, raw_url,
      before(main, ':') scheme,
      before(authority[strpos(authority, '@') + 1:], ':') "domain",
      decoded(place[length(authority) + 1:]) path,
      decoded(after(raw_url, '#')) fragment,
      [{name: before(pair, '='), value: decoded(after(pair, '='))} for pair in string_split(after(main, '?'), '&') if pair <> ''] query_params_array
    from authorities
  ) to '${output}' (format json)`);
