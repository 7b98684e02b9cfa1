/*
 * A container's checksum is MD5 of the bytes that follow it, but with non-standard padding, so no library computes it.
 */
#include "shader/container.h"

#include <string.h>

enum { BLOCK_SIZE = 64, BLOCK_WORDS = 16 };

static const uint32_t sines[64] = {
    0xd76aa478, 0xe8c7b756, 0x242070db, 0xc1bdceee, 0xf57c0faf, 0x4787c62a, 0xa8304613, 0xfd469501,
    0x698098d8, 0x8b44f7af, 0xffff5bb1, 0x895cd7be, 0x6b901122, 0xfd987193, 0xa679438e, 0x49b40821,
    0xf61e2562, 0xc040b340, 0x265e5a51, 0xe9b6c7aa, 0xd62f105d, 0x02441453, 0xd8a1e681, 0xe7d3fbc8,
    0x21e1cde6, 0xc33707d6, 0xf4d50d87, 0x455a14ed, 0xa9e3e905, 0xfcefa3f8, 0x676f02d9, 0x8d2a4c8a,
    0xfffa3942, 0x8771f681, 0x6d9d6122, 0xfde5380c, 0xa4beea44, 0x4bdecfa9, 0xf6bb4b60, 0xbebfbc70,
    0x289b7ec6, 0xeaa127fa, 0xd4ef3085, 0x04881d05, 0xd9d4d039, 0xe6db99e5, 0x1fa27cf8, 0xc4ac5665,
    0xf4292244, 0x432aff97, 0xab9423a7, 0xfc93a039, 0x655b59c3, 0x8f0ccc92, 0xffeff47d, 0x85845dd1,
    0x6fa87e4f, 0xfe2ce6e0, 0xa3014314, 0x4e0811a1, 0xf7537e82, 0xbd3af235, 0x2ad7d2bb, 0xeb86d391};

static void add_block(uint32_t state[4], const void *block)
{
    static const uint8_t rotations[4][4] = {{7, 12, 17, 22}, {5, 9, 14, 20}, {4, 11, 16, 23}, {6, 10, 15, 21}};
    uint32_t a = state[0], b = state[1], c = state[2], d = state[3], words[BLOCK_WORDS];

    memcpy(words, block, sizeof(words));
#pragma GCC unroll 64
    for (unsigned i = 0; i < 64; i++) {
        const uint32_t mixes[] = {(b & c) | (~b & d), (d & b) | (~d & c), b ^ c ^ d, c ^ (b | ~d)};
        const unsigned picks[] = {i, 5 * i + 1, 3 * i + 5, 7 * i};
        uint32_t sum = a + mixes[i / 16] + sines[i] + words[picks[i / 16] % BLOCK_WORDS];
        unsigned rotation = rotations[i / 16][i % 4];

        a = d;
        d = c;
        c = b;
        b += sum << rotation | sum >> (32 - rotation);
    }
    state[0] += a;
    state[1] += b;
    state[2] += c;
    state[3] += d;
}

void container_checksum(const void *code, size_t size, uint8_t checksum[CONTAINER_CHECKSUM_SIZE])
{
    const size_t skipped = CONTAINER_CHECKSUM_OFFSET + CONTAINER_CHECKSUM_SIZE;
    const uint8_t *data = (const uint8_t *)code + skipped;
    uint32_t state[] = {0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476}, last[BLOCK_WORDS] = {0};
    size_t left = size - skipped;
    uint32_t bits = left * 8;

    for (; left >= BLOCK_SIZE; left -= BLOCK_SIZE, data += BLOCK_SIZE)
        add_block(state, data);

    /* The last block begins and ends with the length. The remaining data goes between the two, if there is room. */
    bool has_room = left < BLOCK_SIZE - 8;
    uint8_t *rest = (uint8_t *)&last[has_room];

    memcpy(rest, data, left);
    rest[left] = 0x80;
    if (!has_room) {
        add_block(state, last);
        memset(last, 0, sizeof(last));
    }
    last[0] = bits;
    last[BLOCK_WORDS - 1] = bits >> 2 | 1;
    add_block(state, last);
    memcpy(checksum, state, CONTAINER_CHECKSUM_SIZE);
}
