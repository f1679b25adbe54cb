// The files that were chosen or dropped, with those of any folder among them.

import type { Dropped } from "./session";

function sorted(files: Dropped[]) {
  return files.sort((one, other) => (one.path < other.path ? -1 : Number(one.path > other.path)));
}

export function chosen(files: Iterable<File>): Dropped[] {
  const named = (file: File) => ({
    file,
    path: file.webkitRelativePath || file.name,
    wasFound: !!file.webkitRelativePath,
  });
  return sorted([...files].map(named));
}

async function within(entry: FileSystemEntry): Promise<Dropped[]> {
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
    return [{ file, path: entry.fullPath.replace(/^\//, ""), wasFound: true }];
  }
  const [reader, found] = [(entry as FileSystemDirectoryEntry).createReader(), [] as Dropped[]];
  // A folder comes a hundred entries at a time.
  for (;;) {
    const entries = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (entries.length === 0) return found;
    for (const inner of entries) found.push(...(await within(inner)));
  }
}

export async function dropped(transfer: DataTransfer): Promise<Dropped[]> {
  // The items are gone once the event has been handled, so all are taken before the first wait.
  const items = [...transfer.items].map((item) => ({ entry: item.webkitGetAsEntry(), file: item.getAsFile() }));
  const found = items.map(({ entry, file }) => (entry?.isDirectory ? within(entry) : chosen(file ? [file] : [])));
  return sorted((await Promise.all(found)).flat());
}

export function save(content: Blob, name: string) {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(content), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
