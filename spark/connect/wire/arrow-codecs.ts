// A server compresses Arrow's buffers when spark.sql.execution.arrow.compression.codec says so.
import { CompressionType, setCompressionCodec } from '@uwdata/flechette';
import { asBuffer } from '../../storage/compression/byte-source.js';
import { decodeLz4Frame } from '../../storage/compression/lz4/frames.js';
import { decodeZstd } from '../../storage/compression/zstd.js';

const DECODERS = [
  [CompressionType.LZ4_FRAME, decodeLz4Frame],
  [CompressionType.ZSTD, decodeZstd],
] as const;

export function registerArrowCodecs(): void {
  for (const [type, decode] of DECODERS) {
    setCompressionCodec(type, {
      decode: (bytes, length) => decode(asBuffer(bytes), length),
      // Uploads are not compressed. Arrow stores a buffer as it is when this is no shorter.
      encode: (bytes) => bytes,
    });
  }
}
