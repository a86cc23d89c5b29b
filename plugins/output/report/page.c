#include "page.h"

#include <camber/memory.h>
#include <camber/reflect.h>

extern const struct asset {
    const char *name;
    const unsigned char *source;
    size_t size;
} embedded_assets[];

static void write_asset(FILE *file, const char *name)
{
    for (const struct asset *asset = embedded_assets; asset->name; asset++)
        if (strcmp(asset->name, name) == 0)
            fwrite(asset->source, 1, asset->size, file);
}

/* No "<" reaches the page, so no name from an input file can end the script that holds it. */
static void write_json(FILE *file, const char *key, const char *json)
{
    fprintf(file, "\"%s\":", key);
    for (const char *next = json ? json : "null"; *next; next++)
        *next == '<' ? fputs("\\u003c", file) : fputc(*next, file);
    fputc(',', file);
}

static void write_text(FILE *file, const char *before, const char *text)
{
    fprintf(file, "%s\"", before);
    for (const unsigned char *next = (const unsigned char *)(text ? text : ""); *next; next++)
        fprintf(file, *next < ' ' || strchr("\"\\<", *next) ? "\\u%04x" : "%c", *next);
    fputc('"', file);
}

static void write_type(FILE *file, const cmb_type *type)
{
    write_text(file, "{\"name\":", type->name);
    fprintf(file, ",\"truth\":%d,\"fields\":[", cmb_type_is_truth(type));
    for (size_t i = 0; i < type->field_count; i++) {
        const cmb_field *field = &type->fields[i];
        write_text(file, i ? ",{\"name\":" : "{\"name\":", field->name);
        write_text(file, ",\"unit\":", field->unit);
        write_text(file, ",\"doc\":", field->doc);
        write_text(file, ",\"choices\":", field->choices);
        fprintf(file, ",\"kind\":%d,\"shape\":%d,\"extent\":%u", field->kind, field->shape, field->extent);
        if (field->type) {
            fputs(",\"type\":", file);
            write_type(file, field->type);
        }
        fputc('}', file);
    }
    fputs("]}", file);
}

size_t page_overhead(void)
{
    size_t size = 0;
    for (const struct asset *asset = embedded_assets; asset->name; asset++)
        size += asset->size;
    return size;
}

void page_begin(FILE *file)
{
    write_asset(file, "page.html");
    fputs("<style>\n", file);
    write_asset(file, "style.css");
    fputs("</style>\n<script type=\"text/plain\" class=\"frames\">", file);
}

void page_end(FILE *file, const channel *channels, size_t count, const cmb_host *host)
{
    static const char *const scripts[] = {"common.js",   "decode.js", "pen.js",    "shapes.js", "layers.js",
                                          "map.js",      "fields.js", "series.js", "plots.js",  "events.js",
                                          "pictures.js", "panels.js", "player.js"};
    fputs("</script>\n<script type=\"application/json\" class=\"about\">{", file);
    write_json(file, "graph", host->describe(host, "graph"));
    write_json(file, "summary", host->describe(host, "summary"));
    write_json(file, "events", host->describe(host, "events"));
    size_t metric_count;
    const cmb_metric *metrics = host->metrics(host, &metric_count);
    fputs("\"metrics\":[", file);
    for (size_t i = 0; i < metric_count; i++)
        write_text(file, i ? "," : "", metrics[i].name);
    fputs("],\"channels\":[", file);
    for (size_t i = 0; i < count; i++) {
        write_text(file, i ? ",{\"node\":" : "{\"node\":", channels[i].node);
        write_text(file, ",\"port\":", channels[i].port);
        fprintf(file, ",\"isCut\":%d,\"type\":", channels[i].is_cut);
        write_type(file, channels[i].type);
        fputc('}', file);
    }
    fputs("]}</script>\n<script>\n\"use strict\";\n", file);
    for (size_t i = 0; i < CMB_COUNT(scripts); i++)
        write_asset(file, scripts[i]);
    fputs("</script>\n", file);
}
