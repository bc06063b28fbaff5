import { createRequire } from 'node:module';
import type Iconv from 'iconv-lite';

let loaded: typeof Iconv | undefined;

/** iconv-lite, loaded on first use: its tables are large, and most files are UTF-8. */
export function iconv(): typeof Iconv {
  return (loaded ??= createRequire(import.meta.url)('iconv-lite') as typeof Iconv);
}

/**
 * Tells a legacy code page from a few words. chardet needs running text, and a trace may hold two short names, so each
 * page also gets a cost: roughly the bits that it takes to write the words in that page's languages. The least wins.
 */
type Cost = (word: string, page: string) => number;

export const WESTERN = 'Windows-1252';
const UNLIKELY = 24;

/** Characters that are frequent in names, places and the words for vehicles and users. */
const SIMPLIFIED =
  '王李张刘陈杨黄赵吴周徐孙马朱胡郭何高林罗郑梁谢宋唐许韩冯邓曹彭曾肖田董袁潘于蒋蔡余杜叶程苏魏吕丁任沈姚卢姜崔钟谭陆汪范金石伟芳娜敏静丽强磊军洋勇艳杰娟涛明超秀英霞平刚华文玉建国红小大中一二三四五六七八九十甲乙丙人车辆用户行号出租公交汽客货北京上海广州深圳东南西山路街站市区学生时间测试数据名称手机步者' +
  // More of those whose codes are also Korean syllables.
  '阿安白班保本波伯部长成春达道德的地电动尔方飞峰福港工光贵合和河湖辉基加家佳江进晶科克拉兰乐里力立利莉联莲亮玲龙美门民宁鹏萍强青庆群';
const TRADITIONAL =
  '王李張劉陳楊黃趙吳周徐孫馬朱胡郭何高林羅鄭梁謝宋許蔡洪邱曾廖賴葉蘇莊呂江志明俊傑建宏家豪淑芬美玲惠雅婷怡君偉文華國小大中一二三四五六七八九十甲乙丙人車輛用戶使者行號計程公汽客機台臺北新雄東南西山路街站市區學生時間測試資料名稱香港';
const JAPANESE =
  '佐藤鈴木高橋田中伊渡辺山本村小林加吉松井上口清水森池石川野原岡島前後長谷近太郎花子一二三四五美健大和翔真由香東京都阪名古屋横浜新宿渋駅市区町北南西日車両号歩行者自転動人利用端末時間刻';
const KOREAN =
  '김이박최정강조윤장임한오서신권황안송류전홍고문양손배백허유남심노하곽성차주우구민준지현수영철희진호은연예도윤재원동경미혜상태승선숙자순기길아나다라가사용량버스택시보행울부산대인천광역로번간름명학생일';

function western(word: string): number {
  let bits = 0;
  for (const [k, letter] of [...word].entries()) {
    if (letter < '\x80') continue;
    if (/[éèêàáâãäåæçíñóôõöøúüß]/i.test(letter)) bits += 5;
    else bits += /[\p{L}\u00a0°µ²€£–—‘’“”«»…·×±]/u.test(letter) ? 8 : 14;
    if (word[k - 1] >= '\x80') bits += word[k - 2] >= '\x80' ? 9 : 4;
    if (/\p{Lu}/u.test(letter) && /\p{Ll}/u.test(word[k - 1] ?? '')) bits += 6;
  }
  return bits;
}

function cyrillic(word: string): number {
  let bits = 0;
  for (const letter of word.toLowerCase().replace(/[ -~]/g, '')) {
    if ('оеаинтсрвл'.includes(letter)) bits += 3.7;
    else if ('кмдпуяыьгзбчй'.includes(letter)) bits += 5.5;
    else bits += /[а-яёіїєґў№]/.test(letter) ? 7.5 : 16;
  }
  // Latin letters within the word, a capital after a small letter or in a mixed run, and spellings that no word has.
  const oddities = /[a-zA-Z](?=[Ѐ-ӿ])|[Ѐ-ӿ](?=[a-zA-Z])|[а-я](?=[А-Я])|[А-Я](?=[А-Я][а-я])|^[ъыьЪЫЬ]/g;
  const unspeakable = /[бвгджзйклмнпрстфхцчшщ]{4}|[аеиоуыэюя][ъыь]|^й[^ое]/gi;
  bits += 9 * (word.match(oddities)?.length ?? 0) + 6 * (word.match(unspeakable)?.length ?? 0);
  if (4 * (word.match(/[аеёиоуыэюяіїє]/gi)?.length ?? 0) < word.length) bits += 5;
  return bits + (/^[А-Я][а-яё]/.test(word) ? 0 : /[А-Я]{2}/.test(word) ? 4 : 2);
}

/** Whether this is a Hangul syllable of the commonest sounds: no doubled consonant, a simple vowel, a usual ending. */
function isPlainSyllable(letter: string): boolean {
  return /^(?![ᄁᄄᄈᄊᄍ])[ᄀ-ᄒ][ᅡᅢᅥᅦᅧᅩᅮᅳᅵ][ᆨᆫᆯᆷᆼ]?$/.test(letter.normalize('NFD'));
}

/** Chinese puts no spaces between words, which tells it from Korean, whose codes are the same. */
function unspaced(cost: Cost): Cost {
  return (word, page) => cost(word, page) + 5 * (word.split(' ').length - 1);
}

function wordByWord(cost: Cost): Cost {
  return (words, page) => words.split(' ').reduce((sum, word) => sum + cost(word, page), 0);
}

/** Each of these standards keeps its everyday characters in one range of codes, here from `first` to `last`. */
function eastAsian(frequent: string, first: number, last: number, kana: number = UNLIKELY): Cost {
  return (word, page) => {
    let bits = 6 * (word.match(/[a-z](?=[^ -~])|[^ -~](?=[a-z])/g)?.length ?? 0);
    for (const letter of word) {
      const bytes = iconv().encode(letter, page);
      const code = bytes.length === 2 ? bytes.readUInt16BE() : 0;
      const isExtension = first >= 0xb000 && (code & 0xff) < 0xa1;
      if (letter < '\x80') continue;
      else if (letter === '\ufffd') bits += 2 * UNLIKELY;
      else if (frequent.includes(letter)) bits += 8.5;
      else if (code >= first && isPlainSyllable(letter)) bits += 11.5;
      else if (/[ぁ-ヶー]/.test(letter)) bits += kana;
      else if (/[ｦ-ﾟ]/.test(letter)) bits += kana + 2;
      else if (/[\u3000-\u3002\uff01-\uff5e]/.test(letter)) bits += 11;
      else bits += code >= first && code <= last && !isExtension ? 13.5 : 20;
    }
    return bits;
  };
}

/** The name that iconv-lite and people know, chardet's name, the bits that the page's rarity adds, and its cost. */
const PAGES: [page: string, detected: string, rarity: number, cost: Cost][] = [
  [WESTERN, 'windows-1252', 0, western],
  ['Windows-1251', 'windows-1251', 4, wordByWord(cyrillic)],
  ['KOI8-R', 'KOI8-R', 7, wordByWord(cyrillic)],
  ['CP866', 'IBM866', 8, wordByWord(cyrillic)],
  ['GB18030', 'GB18030', 4, unspaced(eastAsian(SIMPLIFIED, 0xb0a1, 0xd7f9))],
  ['Big5', 'Big5', 5, unspaced(eastAsian(TRADITIONAL, 0xa440, 0xc67e))],
  ['Shift_JIS', 'Shift_JIS', 5, eastAsian(JAPANESE, 0x889f, 0x9872, 7)],
  ['EUC-JP', 'EUC-JP', 7, eastAsian(JAPANESE, 0xb0a1, 0xcfd3, 7)],
  ['EUC-KR', 'EUC-KR', 5, eastAsian(KOREAN, 0xb0a1, 0xc8fe)],
];

/** The likeliest code page of some words, each of which has bytes beyond ASCII. */
export async function guessCodePage(words: Buffer[]): Promise<string> {
  const ranked = PAGES.map(([page, detected, rarity, cost]) => {
    // ASCII letters cost too, or a page would pay for those that it takes as a character's second byte.
    const bitsOf = (word: string): number => cost(word, page) + 4 * word.replace(/[^ -~]/g, '').length;
    return { page, detected, bits: words.reduce((sum, word) => sum + bitsOf(iconv().decode(word, page)), rarity) };
  }).sort((a, b) => a.bits - b.bits);
  const close = ranked.filter(({ bits }) => bits < 1.1 * ranked[0].bits);
  if (close.length === 1) return close[0].page;
  const { analyse } = await import('chardet');
  const [verdict] = analyse(Buffer.concat(words.flatMap((word) => [word, Buffer.from(' ')])));
  return (close.find(({ detected }) => verdict?.confidence >= 80 && verdict.name === detected) ?? close[0]).page;
}
