// An Emscripten file system that passes every operation to the real one. The npm build has none.
"use strict";
const fs = require("node:fs");

const ERRNO = { EACCES: 2, EEXIST: 20, EISDIR: 31, ENOENT: 44, ENOTDIR: 54, ENOTEMPTY: 55, EPIPE: 64 };
const EIO = 29;
const [SEEK_CUR, SEEK_END] = [1, 2];
const ACCESS_MODE = 3;

/** Mount each of the real top-level folders. The paths in `hidden` appear not to exist. */
exports.mountAll = (FS, hidden) => {
  const pathOf = (node) => FS.getPath(node);
  const child = (parent, name) => `${pathOf(parent)}/${name}`;
  const translating = (operations) =>
    Object.fromEntries(
      Object.entries(operations).map(([name, operation]) => [
        name,
        (...values) => {
          try {
            return operation(...values);
          } catch (error) {
            throw error.syscall ? new FS.ErrnoError(ERRNO[error.code] ?? EIO) : error;
          }
        },
      ]),
    );
  const nodeFor = (parent, name, mode) => Object.assign(FS.createNode(parent, name, mode, 0), operations);

  const operations = {
    node_ops: translating({
      getattr: (node) => fs.lstatSync(pathOf(node)),
      setattr: (node, { size }) => size === undefined || fs.truncateSync(pathOf(node), size),
      lookup(parent, name) {
        const path = child(parent, name);
        const found = !hidden.includes(path) && fs.lstatSync(path, { throwIfNoEntry: false });
        if (!found) throw new FS.ErrnoError(ERRNO.ENOENT);
        return nodeFor(parent, name, found.mode);
      },
      mknod(parent, name, mode) {
        if (FS.isDir(mode)) fs.mkdirSync(child(parent, name));
        else fs.writeFileSync(child(parent, name), "");
        return nodeFor(parent, name, mode);
      },
      unlink: (parent, name) => fs.unlinkSync(child(parent, name)),
      rmdir: (parent, name) => fs.rmdirSync(child(parent, name)),
      readdir: (node) => [".", "..", ...fs.readdirSync(pathOf(node))],
      readlink: (node) => fs.readlinkSync(pathOf(node)),
    }),
    stream_ops: translating({
      open: (stream) => (stream.real = fs.openSync(pathOf(stream.node), stream.flags & ACCESS_MODE)),
      close: (stream) => fs.closeSync(stream.real),
      read: (stream, ...where) => fs.readSync(stream.real, ...where),
      write: (stream, ...where) => fs.writeSync(stream.real, ...where),
      llseek(stream, offset, whence) {
        if (whence === SEEK_END) return offset + fs.fstatSync(stream.real).size;
        return whence === SEEK_CUR ? offset + stream.position : offset;
      },
    }),
  };

  for (const name of fs.readdirSync("/")) {
    const path = `/${name}`;
    if (["dev", "proc"].includes(name)) continue; // Emscripten's own hold the standard streams
    const found = fs.lstatSync(path);
    if (found.isSymbolicLink()) FS.symlink(fs.readlinkSync(path), path);
    if (!found.isDirectory()) continue;
    FS.createPath("/", name);
    FS.mount({ mount: () => nodeFor(null, "/", found.mode) }, {}, path);
  }

  // Emscripten's streams go a byte at a time, through a terminal that splits lines.
  for (const descriptor of [0, 1, 2]) {
    const moving = (move) => (_, buffer, offset, length) => {
      for (;;) {
        try {
          return move(descriptor, buffer, offset, length, null);
        } catch (error) {
          if (error.code !== "EAGAIN") throw error;
        }
      }
    };
    FS.getStream(descriptor).stream_ops = translating({ read: moving(fs.readSync), write: moving(fs.writeSync) });
  }
};
