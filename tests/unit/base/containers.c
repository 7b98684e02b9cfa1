#include "base/containers/list.h"
#include "base/containers/table.h"
#include "base/containers/vector.h"
#include "harness/test.h"

TEST(table_finds_what_is_left_after_removals)
{
    static uint32_t keys[1000];
    struct table table = {0};

    for (uint32_t i = 0; i < COUNT_OF(keys); i++) {
        keys[i] = i;
        REQUIRE(table_insert(&table, &keys[i], sizeof(*keys)));
    }
    for (uint32_t i = 0; i < COUNT_OF(keys); i += 3)
        table_remove(&table, &keys[i], sizeof(*keys));
    for (uint32_t i = 0; i < COUNT_OF(keys); i++)
        CHECK(table_find(&table, &i, sizeof(i)) == (i % 3 ? &keys[i] : NULL));
    CHECK_EQUAL(table.count, 666);
    table_free(&table);
}

TEST(vector_keeps_its_items_when_it_cannot_grow)
{
    VECTOR(int) numbers = {0};
    int sum = 0;

    for (int i = 1; i <= 100; i++)
        REQUIRE(vector_push(&numbers, i));
    CHECK(!vector_reserve(&numbers, SIZE_MAX / 2));
    vector_for_each (number, &numbers)
        sum += *number;
    CHECK_EQUAL(sum, 5050);
    vector_free(&numbers);
}

TEST(list_allows_removal_while_walking)
{
    struct item {
        int value;
        struct list link;
    } items[4], *first;
    struct list list;

    list_init(&list);
    for (int i = 0; i < 4; i++) {
        items[i].value = i;
        list_append(&list, &items[i].link);
    }
    list_for_each (item, &list, struct item, link) {
        if (item->value != 2)
            list_remove(&item->link);
    }
    first = LIST_FIRST(&list, struct item, link);
    CHECK(first == &items[2] && list.next == list.previous);
}
