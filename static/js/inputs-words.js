// How a search box matches a text. The picker of methods and the long lists of choices share it.

const plainText = (text) => text.toLowerCase().replaceAll("ё", "е");

// Endings are dropped, so that «котлы» finds «котла».
const stemOf = (word) => (word.length > 4 ? word.replace(/[аеийоуыьюя]+$/, "") : word);

// A short word must begin one of the text's, or «КОС» would find every «жидкость».
function holdsWords(text, query) {
  const wordsOf = (phrase) => plainText(phrase).match(/\p{L}+|\p{N}+/gu) ?? [];
  const words = wordsOf(text);
  return wordsOf(query).every((wanted) =>
    words.some((word) => (wanted.length > 3 ? word.includes(stemOf(wanted)) : word.startsWith(wanted))),
  );
}
