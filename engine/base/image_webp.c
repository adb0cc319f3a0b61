/* WebP, through libwebp. It runs in a child process, whose end frees the decoder. */
#include "base/image_metadata.h"

#include <webp/demux.h>

static void check_chunks(ImageFile *file, const WebPDemuxer *chunks) {
    WebPChunkIterator found;
    if (WebPDemuxGetChunk(chunks, "ICCP", 1, &found)) image_check_profile(file, found.chunk.bytes, found.chunk.size);
    if (WebPDemuxGetChunk(chunks, "EXIF", 1, &found)) image_check_exif(file, found.chunk.bytes, found.chunk.size);
    if (WebPDemuxGetI(chunks, WEBP_FF_FRAME_COUNT) > 1) image_warn_of_frames(file);
}

bool webp_read(ImageFile *file, Image **image, Error *error) {
    file->at = 4;
    if (!image_take(file, image_take_little(file, 4))) return false;
    int width, height, time;
    if (!WebPGetInfo(file->data, file->size, &width, &height)) return FAIL(error, "the WebP's header is damaged");
    if (!(*image = image_for_codes(file, width, height, 255, error))) return false;
    /* This decoder reads still images too, and by default gives RGBA that is not premultiplied. */
    WebPAnimDecoder *decoder = WebPAnimDecoderNew(&(WebPData){file->data, file->size}, NULL);
    WebPAnimInfo canvas;
    uint8_t *pixels;
    if (!decoder || !WebPAnimDecoderGetInfo(decoder, &canvas) || canvas.canvas_width != (uint32_t)width ||
        canvas.canvas_height != (uint32_t)height || !WebPAnimDecoderGetNext(decoder, &pixels, &time))
        return FAIL(error, "the WebP is damaged");
    memcpy((*image)->bytes, pixels, 4 * image_area(*image));
    check_chunks(file, WebPAnimDecoderGetDemuxer(decoder));
    return true;
}
