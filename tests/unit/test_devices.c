/* The choice among EGL's devices, on made-up lists of them. */
#include "unit.h"

#include "gpu/devices.h"

#include <string.h>

/* Three NVIDIA cards, of which CUDA shows the third and then the second; software; and Mesa's view of a card. */
static const Devices node = {{{.name = "first", .has_cuda = true, .cuda_number = -1},
                              {.name = "second", .has_cuda = true, .cuda_number = 1},
                              {.name = "third", .has_cuda = true, .cuda_number = 0},
                              {.name = "software", .is_software = true, .cuda_number = -1},
                              {.name = "other", .cuda_number = -1}},
                             5};

/* `expected` has a digit for each device, counted from 1. */
static DeviceOrder expect(const Devices *devices, DeviceWish wish, const char *expected) {
    DeviceOrder order;
    Error error;
    char digits[MOST_DEVICES + 1] = "";
    assert_ok(devices_order(devices, wish, &order, &error), error);
    for (int i = 0; i < order.count; i++) digits[i] = (char)('1' + order.indices[i]);
    assert_string_equal(digits, expected);
    return order;
}

TEST(gpus_come_before_software) { expect(&node, (DeviceWish){0}, "12354"); }

TEST(a_job_keeps_to_the_cards_that_cuda_shows) {
    const DeviceWish cuda = {.follows_cuda = true};
    assert_false(expect(&node, cuda, "324").hides_all_gpus);
    Devices hidden = node;
    hidden.items[1].cuda_number = hidden.items[2].cuda_number = -1;
    assert_true(expect(&hidden, cuda, "4").hides_all_gpus);
    const Devices no_nvidia = {{node.items[4], node.items[3]}, 2};
    assert_false(expect(&no_nvidia, cuda, "12").hides_all_gpus);
}

TEST(a_named_device_is_the_only_one_tried) {
    expect(&node, (DeviceWish){"1", true}, "1");
    for (const char *const *wrong = (const char *const[]){"0", "6", "2x", "-1", NULL}; *wrong; wrong++) {
        DeviceOrder order;
        Error error;
        assert_false(devices_order(&node, (DeviceWish){.number = *wrong}, &order, &error));
        assert_non_null(strstr(error.message, "\n  3  third\n"));
    }
}

SUITE(cmocka_unit_test(gpus_come_before_software), cmocka_unit_test(a_job_keeps_to_the_cards_that_cuda_shows),
      cmocka_unit_test(a_named_device_is_the_only_one_tried))
