import { Readable } from 'node:stream'
import { GetObjectCommand, HeadObjectCommand, PutObjectCommand, S3Client } from '@aws-sdk/client-s3'
import { Upload } from '@aws-sdk/lib-storage'

const client = new S3Client()
const inWorkBucket = (Key) => ({ Bucket: process.env.WORK_BUCKET, Key })

/** Names one version of an object. */
export async function pin(bucket, key) {
  const { ContentLength, ETag } = await client.send(new HeadObjectCommand({ Bucket: bucket, Key: key }))
  return { bucket, key, size: ContentLength, etag: ETag }
}

export const openObject = ({ bucket, key, size, etag }) => ({
  size,
  async read(start, end) {
    const range = { Bucket: bucket, Key: key, Range: `bytes=${start}-${end - 1}`, IfMatch: etag }
    const { Body, ETag } = await client.send(new GetObjectCommand(range))
    if (ETag === etag) return Body
    // Not every server that speaks S3 heeds If-Match.
    Body.destroy()
    throw Object.assign(new Error(`${key} has changed since it was split`), { name: 'PreconditionFailed' })
  },
})

export async function getJson(key) {
  const { Body } = await client.send(new GetObjectCommand(inWorkBucket(key)))
  return JSON.parse(await Body.transformToString())
}

export const putJson = (key, value) =>
  client.send(new PutObjectCommand({ ...inWorkBucket(key), Body: JSON.stringify(value) }))

/** The object appears only when it is whole. */
export const putText = (key, pieces) =>
  new Upload({ client, params: { ...inWorkBucket(key), Body: Readable.from(pieces) } }).done()
