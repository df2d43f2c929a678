import { basename } from 'node:path';
import { LensletError } from '../../../core/error.ts';
import { frameBytesOf } from '../../../core/pixel-format.ts';
import { OpenFile } from './open-file.ts';
import { readHeader } from './rays-header.ts';
import { INFO_BYTES, infoOfRecord, isSound } from './rays-record.ts';
import { type Sequence, checkIndex } from './sequence.ts';

/** The frames are counted from the file's size, so a recording that was cut off opens like any other. */
export const openRays = (path: string): Promise<Sequence> =>
  OpenFile.handTo(path, async (file): Promise<Sequence> => {
    const { header, headerBytes, recordBytes, notices } = await readHeader(file);
    const name = basename(path);
    const frameCount = Math.floor((file.size - headerBytes) / recordBytes);
    if (file.size > headerBytes + frameCount * recordBytes) {
      notices.push({
        level: 'warning',
        message: `${name} ends in an unfinished frame, which is left out.`,
      });
    }
    const damaged = (index: number): LensletError =>
      new LensletError('damaged-frame', {
        message: `Frame ${index} of ${name} is damaged: its checksum does not match.`,
        tip: 'The other frames are not affected. If this is a copy, copy the file again.',
      });
    const readRecord = async (index: number, length: number): Promise<Buffer> => {
      checkIndex({ name, frameCount }, index);
      const record = await file.read(headerBytes + index * recordBytes, length);
      if (record.length < length) throw damaged(index);
      return record;
    };
    return {
      name,
      header,
      frameCount,
      fileBytes: file.size,
      notices,
      async read(index) {
        const record = await readRecord(index, recordBytes);
        if (!(await isSound(record))) throw damaged(index);
        const bytes = new Uint8Array(record.buffer, INFO_BYTES, frameBytesOf(header.format));
        return { format: header.format, bytes, info: infoOfRecord(record) };
      },
      readInfo: async (index) => infoOfRecord(await readRecord(index, INFO_BYTES)),
      close: () => file.close(),
    };
  });
