#include "gpu/uniform_numbers.h"

typedef enum { FLOATS, INTEGERS, UNSIGNED_INTEGERS, BOOLEANS } Scalars;

typedef struct {
    Scalars scalars;
    int columns, rows;
} Shape;

static Shape shape_of(GLenum type) {
    static const GLenum vectors[][4] = {
        [FLOATS] = {GL_FLOAT, GL_FLOAT_VEC2, GL_FLOAT_VEC3, GL_FLOAT_VEC4},
        [INTEGERS] = {GL_INT, GL_INT_VEC2, GL_INT_VEC3, GL_INT_VEC4},
        [UNSIGNED_INTEGERS] = {GL_UNSIGNED_INT, GL_UNSIGNED_INT_VEC2, GL_UNSIGNED_INT_VEC3, GL_UNSIGNED_INT_VEC4},
        [BOOLEANS] = {GL_BOOL, GL_BOOL_VEC2, GL_BOOL_VEC3, GL_BOOL_VEC4}};
    static const GLenum matrices[3][3] = {{GL_FLOAT_MAT2, GL_FLOAT_MAT2x3, GL_FLOAT_MAT2x4},
                                          {GL_FLOAT_MAT3x2, GL_FLOAT_MAT3, GL_FLOAT_MAT3x4},
                                          {GL_FLOAT_MAT4x2, GL_FLOAT_MAT4x3, GL_FLOAT_MAT4}};
    for (int i = 0; i < 16; i++)
        if (vectors[i / 4][i % 4] == type) return (Shape){(Scalars)(i / 4), 1, i % 4 + 1};
    for (int i = 0; i < 9; i++)
        if (matrices[i / 3][i % 3] == type) return (Shape){FLOATS, i / 3 + 2, i % 3 + 2};
    return (Shape){0};
}

int uniform_type_size(GLenum type) {
    Shape shape = shape_of(type);
    return shape.columns * shape.rows;
}

static void upload(GLint location, Shape shape, int count, const void *values) {
    const PFNGLUNIFORM1FVPROC floats[] = {glUniform1fv, glUniform2fv, glUniform3fv, glUniform4fv};
    const PFNGLUNIFORM1IVPROC integers[] = {glUniform1iv, glUniform2iv, glUniform3iv, glUniform4iv};
    const PFNGLUNIFORM1UIVPROC unsigned_integers[] = {glUniform1uiv, glUniform2uiv, glUniform3uiv, glUniform4uiv};
    const PFNGLUNIFORMMATRIX2FVPROC matrices[3][3] = {{glUniformMatrix2fv, glUniformMatrix2x3fv, glUniformMatrix2x4fv},
                                                      {glUniformMatrix3x2fv, glUniformMatrix3fv, glUniformMatrix3x4fv},
                                                      {glUniformMatrix4x2fv, glUniformMatrix4x3fv, glUniformMatrix4fv}};
    if (shape.columns > 1) matrices[shape.columns - 2][shape.rows - 2](location, count, GL_FALSE, values);
    else if (shape.scalars == FLOATS) floats[shape.rows - 1](location, count, values);
    else if (shape.scalars == UNSIGNED_INTEGERS) unsigned_integers[shape.rows - 1](location, count, values);
    else integers[shape.rows - 1](location, count, values);
}

typedef union {
    GLfloat real;
    GLint integer;
    GLuint unsigned_integer;
} Scalar;

static bool convert(double number, Scalars scalars, Scalar *scalar) {
    if (scalars == FLOATS) scalar->real = (GLfloat)number;
    else if (scalars == BOOLEANS) scalar->integer = number != 0;
    else if (scalars == INTEGERS) scalar->integer = (GLint)fmin(fmax(number, INT32_MIN), INT32_MAX);
    else if (number >= 0 && number <= UINT32_MAX) scalar->unsigned_integer = (GLuint)number;
    else return false;
    return true;
}

bool uniform_set_numbers(GLint location, GLenum type, int length, const Input *input) {
    Shape shape = shape_of(type);
    int size = shape.columns * shape.rows;
    const float *floats = input->array ? input->array : input->value;
    if (size == 0) return true;
    if (shape.scalars == FLOATS && !input->doubles) {
        upload(location, shape, MIN(input->count / size, length), floats);
        return true;
    }
    /* The rest of an array becomes zero, so that it keeps nothing of a longer list from an earlier frame. */
    Scalar scalars[MOST_INPUT_DOUBLES];
    int count = MIN(length, MOST_INPUT_DOUBLES / size);
    for (int i = 0; i < count * size; i++) {
        double number = i >= input->count ? 0 : input->doubles ? input->doubles[i] : floats[i];
        if (!convert(number, shape.scalars, &scalars[i])) return false;
    }
    upload(location, shape, count, scalars);
    return true;
}
