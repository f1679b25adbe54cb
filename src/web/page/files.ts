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

async function under(handle: FileSystemHandle, above: string): Promise<Dropped[]> {
  const [path, found] = [above + handle.name, [] as Dropped[]];
  if (handle instanceof FileSystemFileHandle) return [{ file: await handle.getFile(), path, wasFound: true }];
  for await (const inner of (handle as FileSystemDirectoryHandle).values()) {
    for (const file of await under(inner, `${path}/`)) found.push(file);
  }
  return found;
}

type Item = DataTransferItem & { getAsFileSystemHandle?: () => Promise<FileSystemHandle | null> };

/** An item is gone once the event has been handled, so all is asked of it before the first wait. */
async function filesOf(item: Item): Promise<Dropped[]> {
  const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
  if (!entry?.isDirectory) return chosen(file ? [file] : []);
  // On a page opened from disk, Chromium lists a folder through its handle only. Firefox has no handles.
  const handle = await item.getAsFileSystemHandle?.();
  return handle ? under(handle, "") : within(entry);
}

export async function dropped(transfer: DataTransfer): Promise<Dropped[]> {
  return sorted((await Promise.all([...transfer.items].map(filesOf))).flat());
}

export function save(content: Blob, name: string) {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(content), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
