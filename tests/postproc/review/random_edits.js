// Edits every page at random, checks each step against plain strings, and returns the pages' lines.
async (seed) => {
  const modules = ["documents.js", "passages.js", "editing.js", "store.js"].map((name) => import(name));
  const exported = Object.assign({}, ...(await Promise.all(modules)));
  const { documents, passagesOf, splice, keep, join, nextToJoin, clear, step } = exported;
  const random = (limit) => (seed = (seed * 48271) % 2147483647) % limit;
  const texts = (page) => passagesOf(page).map((passage) => passage.characters.join(""));

  function editOnce(page) {
    const expected = texts(page);
    const index = random(expected.length);
    const passage = passagesOf(page)[index];
    const kind = random(10);
    if (kind === 0) {
      keep(passage.pieces);
    } else if (kind === 1) {
      clear(passage);
      expected[index] = "";
    } else if (kind < 4 && nextToJoin(passage)) {
      join(passage);
      expected.splice(index, 2, expected[index] + expected[index + 1]);
    } else {
      const from = random(passage.characters.length + 1);
      const to = Math.min(passage.characters.length, from + [0, 0, 1, 2, 9][random(5)]);
      const typed = ["", "", "書", "𠮷田", "\n", "あ\nい"][random(6)];
      splice(passage, from, to, typed);
      expected[index] = passage.characters.toSpliced(from, to - from, typed).join("");
    }
    if (texts(page).join("\n") !== expected.join("\n")) throw new Error(`${texts(page)} is not ${expected}`);
  }

  for (const page of documents[0].pages) {
    step(() => {
      for (let count = 1 + random(25); count; count--) editOnce(page);
    });
  }
  return documents[0].pages.map(texts);
}
