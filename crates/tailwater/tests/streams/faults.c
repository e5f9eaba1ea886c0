/* Preloaded into a compiled program, this makes its system calls as awkward as they may be. */

#include <errno.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

/* Of every three calls, one is interrupted, one would block, and one moves at most three bytes. */
static ssize_t transfer(long call, int descriptor, void *bytes, size_t count) {
    static unsigned turn;
    switch (turn++ % 3) {
    case 0: errno = EINTR; return -1;
    case 1: errno = EAGAIN; return -1;
    default: return syscall(call, descriptor, bytes, count < 3 ? count : 3);
    }
}

ssize_t read(int descriptor, void *bytes, size_t count) {
    return transfer(SYS_read, descriptor, bytes, count);
}

ssize_t write(int descriptor, const void *bytes, size_t count) {
    return transfer(SYS_write, descriptor, (void *)bytes, count);
}

/* As in Linux, the descriptor is closed whatever the result. */
int close(int descriptor) {
    syscall(SYS_close, descriptor);
    errno = getenv("CLOSE_FAILS") ? EIO : EINTR;
    return -1;
}
