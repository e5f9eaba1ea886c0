/* CRC-32, a byte at a time, with a table.  See crc32.scm. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static uint32_t table[256];

static uint32_t table_entry(uint32_t c) {
    for (int k = 0; k < 8; k++) c = c & 1 ? 0xedb88320 ^ c >> 1 : c >> 1;
    return c;
}

static uint32_t crc32(const uint8_t *bytes, long size, uint32_t previous) {
    uint32_t crc = previous ^ 0xffffffff;
    for (long i = 0; i < size; i++) crc = table[(crc ^ bytes[i]) & 0xff] ^ crc >> 8;
    return crc ^ 0xffffffff;
}

int main(void) {
    long size, passes;
    if (scanf("%ld %ld", &size, &passes) != 2) return 1;
    for (int i = 0; i < 256; i++) table[i] = table_entry(i);
    uint8_t *bytes = malloc(size);
    for (long i = 0; i < size; i++) bytes[i] = i * i % 251;
    uint32_t crc = 0;
    for (long p = 0; p < passes; p++) crc = crc32(bytes, size, crc);
    printf("%u\n", crc);
    return 0;
}
