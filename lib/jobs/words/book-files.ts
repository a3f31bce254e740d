import { isAscii } from 'node:buffer';
import type { FileFormat } from '../../dataset/sources/file-format';
import { wholeTexts } from '../../dataset/sources/text';
import { GUESSED_1252, UTF8 } from '../../formats/encoding';
import type { Sniffed } from '../../formats/source';

/** As an HTML `meta` element, an XML declaration or Gutenberg's header has it. */
const DECLARATION =
  /(?:<meta[^>]+charset=|<\?xml[^>]+encoding=|^Character set encoding:)["' ]*([\w-]+(?: Latin-1)?)/im;
const WESTERN = /^(iso.?8859.?1|(iso )?latin.?1|(windows|cp).?1252|(us.)?ascii)$/i;

/** Whole files, in the encoding that they declare where their first bytes leave it open. */
export function bookFiles(namedEncoding: string | undefined): FileFormat<[string, string], null> {
  return {
    ...wholeTexts,
    async inspect(file) {
      const encoding =
        (namedEncoding === undefined && (await declaredEncoding(file))) || file.source.encoding;
      const notes =
        encoding === file.source.encoding || encoding === GUESSED_1252
          ? []
          : [`${file.source.location} declares ${encoding}, and is read as that.`];
      return { ...(await wholeTexts.inspect({ ...file, source: { ...file.source, encoding } })), notes };
    },
  };
}

async function declaredEncoding({ head, source }: Sniffed): Promise<string | undefined> {
  const isOpen = source.encoding === GUESSED_1252 || (source.encoding === UTF8 && isAscii(head));
  const declared = isOpen ? DECLARATION.exec(head.toString('latin1'))?.[1]?.toLowerCase() : undefined;
  if (declared === undefined || declared.startsWith('utf')) return undefined;
  // A book is often saved again as UTF-8 with its old declaration. Read so, its valid lines stay as they are.
  if (WESTERN.test(declared)) return GUESSED_1252;
  try {
    return (await import('../../formats/transcode')).knownEncoding(declared);
  } catch {
    return undefined;
  }
}
