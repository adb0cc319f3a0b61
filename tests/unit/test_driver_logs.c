/* The cause is found in the logs of Mesa's, NVIDIA's and AMD's shader compilers and linkers. */
#include "unit.h"

#include "gpu/driver_log.h"

#include <string.h>

static Complaint expect(const char *log, int line, const char *cause) {
    Complaint complaint = driver_log_complaint(log);
    char text[256] = "";
    assert_in_range(complaint.length, 0, sizeof text - 1);
    memcpy(text, complaint.text, (size_t)complaint.length);
    assert_string_equal(text, cause);
    assert_int_equal(complaint.line, line);
    return complaint;
}

TEST(mesas_logs_give_their_first_error) {
    expect("0:3(7): warning: `error' used uninitialized\n0:120(5): error: `x' undeclared\n0:121(1): error: more\n", 120,
           "error: `x' undeclared");
    expect("0:9(1): preprocessor error: Unterminated #if\n", 9, "preprocessor error: Unterminated #if");
    expect("warning: unused\nerror: fragment shader lacks `main'\n", 0, "error: fragment shader lacks `main'");
}

TEST(nvidias_logs_give_the_error_under_the_heading) {
    expect("0(4) : warning C7050: \"a\" might be used before being initialized\n"
           "0(120) : error C1503: undefined variable \"x\"\n",
           120, "error C1503: undefined variable \"x\"");
    expect("Fragment info\n-------------\n(0) : error C3001: no program defined\n", 0,
           "error C3001: no program defined");
    expect("Link info\n---------\nerror: type mismatch for varying\n", 0, "error: type mismatch for varying");
    assert_true(
        expect("Vertex info\n-----------\n0(7) : error C5041: no room\n", 7, "error C5041: no room").of_vertex_shader);
    assert_false(expect("Vertex info\n-----------\n0(2) : warning C7050: a\n\nFragment info\n-------------\n"
                        "0(30) : error C3002: call to undefined function\n",
                        30, "error C3002: call to undefined function")
                     .of_vertex_shader);
}

TEST(amds_logs_give_the_error_under_the_heading) {
    expect("Fragment shader failed to compile with the following errors:\r\nWARNING: 0:2: warning(#402) truncation\r\n"
           "ERROR: 0:120: error(#143) Undeclared identifier: x\r\nERROR: error(#273) 1 compilation errors.\r\n",
           120, "error(#143) Undeclared identifier: x");
    expect(
        "Vertex shader(s) failed to link, fragment shader(s) failed to link.\nVertex link error: INVALID_OPERATION.\n"
        "ERROR: error(#97) No program main found\n",
        0, "ERROR: error(#97) No program main found");
    expect("ERROR: Fragment shader(s) failed to link,  vertex shader(s) linked.\nFragment Shader not supported by HW",
           0, "Fragment Shader not supported by HW");
}

TEST(an_empty_log_is_said_to_be_so) { expect("\n", 0, "the graphics driver refused the shader, and gave no reason"); }

SUITE(cmocka_unit_test(mesas_logs_give_their_first_error),
      cmocka_unit_test(nvidias_logs_give_the_error_under_the_heading),
      cmocka_unit_test(amds_logs_give_the_error_under_the_heading), cmocka_unit_test(an_empty_log_is_said_to_be_so))
