// Seeded inputs for the vehicles and urls jobs.
import { cached } from './harness.mjs';
import { seededRandom, writeLines } from './seeded.mjs';

const HEADER = 'vehicleId,fuelEfficiency';
const idOf = (vehicle) => `VH-${String(vehicle).padStart(6, '0')}`;
const requirementOf = (vehicle) => 15 + ((vehicle * 37) % 300) / 10;

/** Readings with two decimals, in no order of vehicle. One vehicle in twenty runs about 5 off its requirement. */
export function fleet(readings = 20_000_000, vehicles = 100_000) {
  const observed = cached(`observed-${readings}-${vehicles}.csv`, (path) => {
    const random = seededRandom(11);
    writeLines(path, { lines: readings + 1 }, (line) => {
      if (line === 0) return HEADER;
      const vehicle = Math.floor(random() * vehicles);
      const fault = vehicle % 20 === 0 ? 5 : 0;
      return `${idOf(vehicle)},${(requirementOf(vehicle) - fault + 6 * (random() - 0.5)).toFixed(2)}`;
    });
  });
  const required = cached(`required-${vehicles}.csv`, (path) =>
    writeLines(path, { lines: vehicles + 1 }, (line) =>
      line === 0 ? HEADER : `${idOf(line - 1)},${requirementOf(line - 1).toFixed(1)}`,
    ),
  );
  return [observed, required];
}

const HOSTS = ['www.example.com', 'shop.example.org', 'm.example.net:8443', 'guest@cars.example.com'];
const FOLDERS = ['search', 'for-sale', 'homes', 'bikes', 'b%C3%A5t', 'north_coast', 'item.html'];
const NAMES = ['q', 'page', 'sort', 'location', 'category', 'price%5Bmax%5D', 'utm_source'];
const TEXTS = ['red+boots', 'k%C3%B8p', 'PUBLISHED_DESC', '1.20015.20304', 'a%2Fb%20c', ''];

/** Rows like those of a classified-ads site: a few folders, up to eight parameters, and now and then a fragment. */
export function clicks(rows = 1_000_000) {
  return cached(`clicks-${rows}.jsonl`, (path) => {
    const random = seededRandom(12);
    const upTo = (most, make) => Array.from({ length: Math.floor(random() * (most + 1)) }, make);
    const value = () => (random() < 0.5 ? random.pick(TEXTS) : Math.floor(random() * 1e6));
    writeLines(path, { lines: rows }, (row_id) => {
      const folders = upTo(4, () => random.pick(FOLDERS)).join('/');
      const query = upTo(8, () => random.pick(NAMES) + (random() < 0.02 ? '' : `=${value()}`)).join('&');
      const fragment = random() < 0.05 ? `#${random.pick(TEXTS)}` : '';
      const raw_url = `https://${random.pick(HOSTS)}/${folders}${query && `?${query}`}${fragment}`;
      return JSON.stringify({ row_id, is_sample: false, raw_url });
    });
  });
}
