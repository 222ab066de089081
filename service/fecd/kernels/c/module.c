/* The Python extension: turns buffers and integers into a Call, and runs it without the GIL. */
#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <time.h>

#include "dispatch.h"
#include "kernels.h"

#define ENTRY(name) {#name, kernel_##name},
static const struct {
    const char *name;
    void (*run)(Call *);
} kernels[] = {KERNELS(ENTRY)};
enum { KERNEL_COUNT = sizeof kernels / sizeof *kernels };

static unsigned element_kind(const Py_buffer *view) {
    const char *format = view->format ? view->format : "B";
    if (*format == '@' || *format == '=' || *format == '<') format++;
    if (!*format || format[1]) return 0;
    bool is_unsigned = strchr("?BHILQ", *format), is_signed = strchr("bhilq", *format);
    switch (view->itemsize) {
    case 1: return is_unsigned ? U8 : is_signed ? I8 : 0;
    case 2: return is_unsigned ? U16 : is_signed ? I16 : 0;
    case 4: return is_signed ? I32 : *format == 'f' ? F32 : 0;
    case 8: return is_unsigned ? U64 : 0;
    default: return 0;
    }
}

static bool describe(const Py_buffer *view, Array *array) {
    int last = view->ndim - 1;
    if (last != 0 && last != 1) return false;
    Py_ssize_t rows = last ? view->shape[0] : 1, cols = view->shape[last];
    Py_ssize_t stride = rows > 1 && cols > 0 ? view->strides[0] : cols * view->itemsize;
    *array = (Array){
        .kind = element_kind(view) | (view->readonly ? 0 : WRITABLE),
        .data = view->buf,
        .rows = (size_t)rows,
        .cols = (size_t)cols,
        .stride = (size_t)stride,
    };
    return stride >= 0 && (rows == 0 || cols < 2 || view->strides[last] == view->itemsize);
}

static bool convert(PyObject *object, Py_buffer *view, Array *array) {
    if (object == Py_None) {
        *array = (Array){.kind = OPTIONAL};
        return true;
    }
    if (PyLong_Check(object)) {
        *array = (Array){.kind = INTEGER, .value = PyLong_AsLongLong(object)};
        return !PyErr_Occurred();
    }
    if (PyObject_GetBuffer(object, view, PyBUF_RECORDS_RO) < 0) return false;
    if (describe(view, array)) return true;
    PyErr_SetString(PyExc_ValueError, "an array must be a vector or have contiguous rows");
    return false;
}

#ifndef CLOCK_MONOTONIC_COARSE
#define CLOCK_MONOTONIC_COARSE CLOCK_MONOTONIC
#endif

enum { MILLISECONDS_BETWEEN_CHECKS = 200 };

typedef struct {
    Call call;
    PyThreadState *thread;
    int64_t next_check;
    bool has_raised;
} PythonCall;

/* Python runs a signal's handler only when asked, and with the GIL. So a long kernel takes the GIL
 * now and then, and stops if a handler raises, as that of Ctrl-C does. */
static bool handler_has_raised(Call *call) {
    PythonCall *python = (PythonCall *)call;
    struct timespec clock;
    clock_gettime(CLOCK_MONOTONIC_COARSE, &clock);
    int64_t now = (int64_t)clock.tv_sec * 1000 + clock.tv_nsec / 1000000;
    if (now >= python->next_check && !python->has_raised) {
        if (python->next_check) {
            PyEval_RestoreThread(python->thread);
            python->has_raised = PyErr_CheckSignals() < 0;
            python->thread = PyEval_SaveThread();
        }
        python->next_check = now + MILLISECONDS_BETWEEN_CHECKS;
    }
    return python->has_raised;
}

static PyObject *run(PyObject *module, PyObject *args) {
    (void)module;
    int index, set;
    PyObject *arguments, *stop = NULL;
    if (!PyArg_ParseTuple(args, "iiO!|Y", &index, &set, &PyTuple_Type, &arguments, &stop))
        return NULL;
    Py_ssize_t count = PyTuple_Size(arguments);
    if (index < 0 || index >= KERNEL_COUNT || count > MAX_ARGUMENTS)
        return PyErr_Format(PyExc_ValueError, "no kernel %d takes %zd arguments", index, count);
    if (set < 0 || set > (int)best_set())
        return PyErr_Format(PyExc_ValueError, "this processor has no instruction set %d", set);

    PythonCall python = {.call = {.count = (size_t)count,
                                  .set = (InstructionSet)set,
                                  .is_interrupted = handler_has_raised}};
    Call *call = &python.call;
    if (stop && PyByteArray_Size(stop)) call->stop = PyByteArray_AsString(stop);
    Py_buffer views[MAX_ARGUMENTS] = {{0}};
    bool converted = true;
    for (Py_ssize_t i = 0; converted && i < count; i++)
        converted = convert(PyTuple_GetItem(arguments, i), &views[i], &call->arguments[i]);
    if (converted) {
        python.thread = PyEval_SaveThread();
        run_kernel(kernels[index].run, call);
        PyEval_RestoreThread(python.thread);
    }
    for (Py_ssize_t i = 0; i < count; i++) PyBuffer_Release(&views[i]);

    if (!converted || python.has_raised) return NULL;
    if (call->out_of_memory) return PyErr_NoMemory();
    if (call->error)
        return PyErr_Format(PyExc_ValueError, "%s: %s", kernels[index].name, call->error);
    return PyLong_FromLongLong(call->result);
}

static PyMethodDef methods[] = {
    {"run", run, METH_VARARGS, "run(index, set, arguments, stop): run one kernel."},
    {NULL, NULL, 0, NULL},
};

static struct PyModuleDef definition = {
    .m_base = PyModuleDef_HEAD_INIT,
    .m_name = "_native",
    .m_methods = methods,
};

#define NAME(name) #name " "

PyMODINIT_FUNC PyInit__native(void) {
    char sets[64] = "";
    for (InstructionSet set = PORTABLE_SET; set <= best_set(); set++)
        strcat(strcat(sets, set_name(set)), " ");
    PyObject *module = PyModule_Create(&definition);
    if (module && (PyModule_AddStringConstant(module, "KERNELS", KERNELS(NAME)) < 0 ||
                   PyModule_AddStringConstant(module, "SETS", sets) < 0))
        Py_CLEAR(module);
    return module;
}
