/* Senders that keep to times fixed in advance, and the bare C receivers. Loaded with ctypes. */
#include <Python.h>
#include <dlfcn.h>
#include <netinet/udp.h>
#include <stdint.h>
#include <sys/socket.h>
#include <time.h>

enum { BURST = 64, SLOT = 2048, CONTROL = 64 };
static const int64_t SECOND = 1000000000;

static int64_t now_ns(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * SECOND + now.tv_nsec;
}

static struct {
    int fd, count, sent;
    const char *payload;
    const int32_t *sizes;
    const int64_t *due_ns;
} plan;

/* `count` payloads, stored end to end, for a connected socket. */
void set_plan(int fd, const char *payloads, const int32_t *sizes, const int64_t *due_ns, int count) {
    plan = (typeof(plan)){fd, count, 0, payloads, sizes, due_ns};
}

/* Waits for the next due time, sends all that was due by then, and returns the number sent so far. */
static int send_due(void) {
    int64_t now;
    while ((now = now_ns()) < plan.due_ns[plan.sent]) {}
    for (int i = 0; i < BURST && plan.sent < plan.count && plan.due_ns[plan.sent] <= now; i++) {
        send(plan.fd, plan.payload, plan.sizes[plan.sent], 0);
        plan.payload += plan.sizes[plan.sent++];
    }
    return plan.sent;
}

static PyObject *call_send_due(PyObject *self, PyObject *unused) { return PyLong_FromLong(send_due()); }

/* `send_due` as a built-in function, since a return through ctypes would be timed as latency. */
PyObject *python_send_due(void) {
    static PyMethodDef method = {"send_due", call_send_due, METH_NOARGS};
    return PyCFunction_New(&method, NULL);
}

static char slots[BURST][SLOT];
static struct mmsghdr headers[BURST];

static int read_burst(int fd, int flags) {
    static int64_t controls[BURST][CONTROL / 8];
    static struct iovec vectors[BURST];
    static int used = BURST;
    for (int i = 0; i < used; i++) {
        vectors[i] = (struct iovec){slots[i], SLOT};
        headers[i].msg_hdr = (struct msghdr){
            .msg_iov = &vectors[i], .msg_iovlen = 1, .msg_control = controls[i], .msg_controllen = CONTROL};
    }
    return used = recvmmsg(fd, headers, BURST, flags, 0);
}

static uint32_t seq_no_of(const char *payload) {
    uint32_t seq_no;
    memcpy(&seq_no, payload + 8, sizeof seq_no);
    return seq_no;
}

/* Carries out the plan against a socket, spinning. Returns the number that arrived. */
int time_socket(int fd, int64_t *arrived_ns, uint32_t *seq_nos) {
    int got = 0;
    while (got < plan.count)
        for (int sent = send_due(); got < sent;) {
            int count = read_burst(fd, MSG_DONTWAIT);
            int64_t now = now_ns();
            if (now > plan.due_ns[got] + 10 * SECOND) return got;
            for (int i = 0; i < count; i++, got++) arrived_ns[got] = now, seq_nos[got] = seq_no_of(slots[i]);
        }
    return got;
}

static int (*zmq_send)(void *, const void *, size_t, int);
static int (*zmq_recv)(void *, void *, size_t, int);

/* Finds the libzmq that pyzmq's extension at `path` uses. */
int use_libzmq(const char *path) {
    void *library = dlopen(path, RTLD_LAZY);
    return library && (zmq_send = dlsym(library, "zmq_send")) && (zmq_recv = dlsym(library, "zmq_recv"));
}

/* The bare forwarder: each datagram of a blocking socket becomes a frame, unread. It ends when killed. */
void forward(int fd, void *publisher) {
    for (;;)
        for (int i = 0, count = read_burst(fd, MSG_WAITFORONE); i < count; i++)
            zmq_send(publisher, slots[i], headers[i].msg_len, 0);
}

/* Carries out the plan against the forwarder. Returns the number that arrived. */
int time_frames(void *subscriber, int64_t *arrived_ns, uint32_t *seq_nos) {
    int got = 0;
    while (got < plan.count)
        for (int sent = send_due(); got < sent; got++) {
            if (zmq_recv(subscriber, slots[0], SLOT, 0) < 0) return got;
            arrived_ns[got] = now_ns(), seq_nos[got] = seq_no_of(slots[0]);
        }
    return got;
}

/* Sends `count` payloads of one size at `rate` a second. Returns the ns taken, or -1 if a send failed. */
int64_t send_at_rate(int fd, const char *payloads, int size, int64_t count, double rate) {
    int64_t started = now_ns();
    if (setsockopt(fd, SOL_UDP, UDP_SEGMENT, &size, sizeof size)) return -1;
    for (int64_t sent = 0; sent < count;) {
        int64_t due = Py_MIN((int64_t)((now_ns() - started) * rate / SECOND) + 1, Py_MIN(count, sent + BURST));
        if (due > sent && send(fd, payloads + sent * size, (due - sent) * size, 0) < 0) return -1;
        sent = due;
    }
    return now_ns() - started;
}
