/* Senders that keep to times fixed in advance, and the bare C receivers. Loaded with ctypes. */
#define NPY_NO_DEPRECATED_API NPY_1_23_API_VERSION
#include <Python.h>
#include <dlfcn.h>
#include <netinet/udp.h>
#include <numpy/ndarrayobject.h>
#include <stdint.h>
#include <sys/socket.h>
#include <time.h>

enum { BURST = 64, SLOT = 2048, CONTROL = 64 };
static const int64_t SECOND = 1000000000;
/* A spinning receiver goes on polling between datagrams, until this long before the next is due. */
static const int64_t LAST_IDLE_NS = 20000;

static int64_t now_ns(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * SECOND + now.tv_nsec;
}

static struct {
    int fd, count;
    const char *payload;
    const int32_t *sizes;
    const int64_t *due_ns;
    int64_t *arrived_ns;
    uint32_t *seq_nos;
    int64_t first_index;
    int sent, got;
    void (*idle)(void);
} plan;

/* `count` payloads, stored end to end, for a connected socket; and where to note each one's arrival. */
void set_plan(int fd, int count, const char *payloads, const int32_t *sizes, const int64_t *due_ns,
              int64_t *arrived_ns, uint32_t *seq_nos, int64_t first_index) {
    plan = (typeof(plan)){fd, count, payloads, sizes, due_ns, arrived_ns, seq_nos, first_index};
}

/* If nothing is on its way, waits for the next due time and sends all that is due. False at the end. */
static int send_due(void) {
    if (plan.got >= plan.count) return 0;
    if (plan.got < plan.sent) return 1;
    int64_t now;
    while ((now = now_ns()) < plan.due_ns[plan.sent])
        if (plan.idle && now < plan.due_ns[plan.sent] - LAST_IDLE_NS) plan.idle();
    for (int i = 0; i < BURST && plan.sent < plan.count && plan.due_ns[plan.sent] <= now; i++) {
        send(plan.fd, plan.payload, plan.sizes[plan.sent], 0);
        plan.payload += plan.sizes[plan.sent++];
    }
    return 1;
}

static void note_payload(const char *payload, int64_t now) {
    if (plan.got == plan.count) return;
    memcpy(&plan.seq_nos[plan.got], payload + 8, sizeof *plan.seq_nos);
    plan.arrived_ns[plan.got++] = now;
}

static PyObject *took_frame(PyObject *self, PyObject *array) {
    note_payload(PyArray_DATA((PyArrayObject *)array), now_ns());
    return PyBool_FromLong(send_due());
}

static PyObject *took_records(PyObject *self, PyObject *records) {
    int64_t now = now_ns();
    PyArrayObject *array = (PyArrayObject *)records;
    for (npy_intp i = 0; i < PyArray_DIM(array, 0); i++, plan.got++) {
        struct { int64_t ts_recv, index; uint32_t seq_no; } *head = PyArray_GETPTR1(array, i);
        uint64_t place = head->index - plan.first_index;
        if (place < (uint64_t)plan.count) plan.arrived_ns[place] = now, plan.seq_nos[place] = head->seq_no;
    }
    return PyBool_FromLong(send_due());
}

static PyObject *python_poll;

static void poll_in_python(void) {
    if (!PyErr_Occurred()) Py_XDECREF(PyObject_CallNoArgs(python_poll));
}

/* `poll` is None, or what to call between datagrams; the caller keeps it alive. */
static PyObject *begin(PyObject *self, PyObject *poll) {
    python_poll = poll;
    plan.idle = poll == Py_None ? NULL : poll_in_python;
    return PyBool_FromLong(send_due());
}

/* For consumers in Python. A call through ctypes would be timed as latency. */
PyObject *python_module(void) {
    static PyMethodDef methods[] = {
        {"begin", begin, METH_O}, {"took_frame", took_frame, METH_O},
        {"took_records", took_records, METH_O}, {0}};
    static PyModuleDef module = {PyModuleDef_HEAD_INIT, "paced", NULL, -1, methods};
    return PyModule_Create(&module);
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

static int polled_fd;

static void poll_socket(void) { read_burst(polled_fd, MSG_DONTWAIT); }

/* Carries out the plan against a socket, spinning. */
void time_socket(int fd) {
    polled_fd = fd, plan.idle = poll_socket;
    while (send_due()) {
        int count = read_burst(fd, MSG_DONTWAIT);
        int64_t now = now_ns();
        if (now > plan.due_ns[plan.got] + 10 * SECOND) return;
        for (int i = 0; i < count; i++) note_payload(slots[i], now);
    }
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

/* Carries out the plan against the forwarder. */
void time_frames(void *subscriber) {
    while (send_due() && zmq_recv(subscriber, slots[0], SLOT, 0) >= 0) note_payload(slots[0], now_ns());
}

enum { SHARED_SLOTS = 256 };
struct shared { int64_t written; char apart[120]; char slots[SHARED_SLOTS][SLOT]; };
const int64_t shared_size = sizeof(struct shared);

/* The same through shared memory, spinning. The plan never has more than a burst on its way. */
void forward_shared(int fd, struct shared *ring) {
    for (;;)
        for (int i = 0, count = read_burst(fd, MSG_DONTWAIT); i < count; i++) {
            memcpy(ring->slots[ring->written % SHARED_SLOTS], slots[i], headers[i].msg_len);
            __atomic_store_n(&ring->written, ring->written + 1, __ATOMIC_RELEASE);
        }
}

/* Carries out the plan against that. */
void time_shared(struct shared *ring) {
    for (int64_t taken = ring->written; send_due();) {
        int64_t written = __atomic_load_n(&ring->written, __ATOMIC_ACQUIRE), now = now_ns();
        if (now > plan.due_ns[plan.got] + 10 * SECOND) return;
        while (taken < written) note_payload(ring->slots[taken++ % SHARED_SLOTS], now);
    }
}

/* Sends `count` payloads of one size at `rate` a second. Returns the ns taken, or -1 if a send failed. */
int64_t send_at_rate(int fd, const char *payloads, int size, int64_t count, double rate) {
    int64_t started = now_ns();
    if (setsockopt(fd, SOL_UDP, UDP_SEGMENT, &size, sizeof size)) return -1;
    for (int64_t sent = 0; sent < count;) {
        int64_t due = (now_ns() - started) * rate / SECOND + 1;
        due = Py_MIN(due, Py_MIN(count, sent + BURST));
        if (due > sent && send(fd, payloads + sent * size, (due - sent) * size, 0) < 0) return -1;
        sent = due;
    }
    return now_ns() - started;
}

/* Sends each message at its due time. All that are due share a datagram, as far as they fit in `most_bytes`.
   Returns the number of datagrams, or -1 if a send failed. */
int64_t send_packed(int fd, const char *payloads, const int32_t *sizes, const int64_t *due_ns, int64_t count,
                    int most_bytes) {
    int64_t datagrams = 0;
    for (int64_t sent = 0, now; sent < count; datagrams++) {
        while ((now = now_ns()) < due_ns[sent]) {}
        int size = sizes[sent++];
        while (sent < count && due_ns[sent] <= now && size + sizes[sent] <= most_bytes) size += sizes[sent++];
        if (send(fd, payloads, size, 0) != size) return -1;
        payloads += size;
    }
    return datagrams;
}

/* Spins on a socket until `bytes` have come or `until_ns`. Logs each read's time and bytes, and counts them. */
int64_t log_reads(int fd, int64_t bytes, int64_t until_ns, int64_t (*log)[2]) {
    int64_t reads = 0;
    for (int64_t now = 0; bytes > 0 && now < until_ns;) {
        int count = read_burst(fd, MSG_DONTWAIT), size = 0;
        now = now_ns();
        for (int i = 0; i < count; i++) size += headers[i].msg_len;
        if (size) log[reads][0] = now, log[reads++][1] = size, bytes -= size;
    }
    return reads;
}
