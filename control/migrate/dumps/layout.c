#include "control/migrate/dumps/layout.h"

#include "codecs/bytes.h"

#include <stdio.h>
#include <string.h>

static const struct layout *const groups[] = {
	network_layouts,
	gtt_layouts,
	screening_layouts,
	service_layouts,
};

static const char unneeded_tables[] =
	"atm-lps,attr-seculog,bip,card,clkopts,cmd,cmdclass,dlk,e1,eisopts,feat,frm-pwr,ftp-serv,"
	"gpl,ip-card,ip-lnk,ip-node,ip-rte,iplink,j1,l2t,l3t,log,m2pa-tset,meas-sched,measopts,"
	"mtc-measopts,netopts,obit,secu-dflt,secu-trm,secu-user,seculog,serial-num,sg-opts,shlf,slt,"
	"snmp-host,snmpopts,stp,t1,th-alm,tps,trbl,trm,uaps,uim-acthresh,user";

const struct layout *layout_at(size_t index)
{
	for (size_t i = 0; i < ARRAY_SIZE(groups); i++) {
		for (const struct layout *layout = groups[i]; layout->noun; layout++) {
			if (index-- == 0)
				return layout;
		}
	}
	return NULL;
}

const struct layout *layout_find(const char *noun)
{
	const struct layout *layout;

	for (size_t i = 0; (layout = layout_at(i)); i++) {
		if (strcasecmp(layout->noun, noun) == 0)
			break;
	}
	return layout;
}

bool list_has(const char *list, const char *word)
{
	size_t wanted = strlen(word);

	for (size_t len; list && *list; list += len + (list[len] == ',')) {
		len = strchrnul(list, ',') - list;
		if (len == wanted && strncasecmp(list, word, len) == 0)
			return true;
	}
	return false;
}

bool is_unneeded_table(const char *noun)
{
	return list_has(unneeded_tables, noun);
}

bool is_option_table(const char *noun)
{
	size_t len = strlen(noun), ending = strlen("opts");

	return len > ending && strcasecmp(noun + len - ending, "opts") == 0;
}

const char *column_key(const struct column *column)
{
	return column->key ?: column->name;
}

static bool matches(const char *pattern, struct heading_cell *cell)
{
	static const char *const domains[] = { "a", "i", "n", "n24", "n16", "is", "ns" };
	size_t len;

	if ((pattern[0] ^ cell->name[0]) & ~('a' ^ 'A'))
		return false;
	len = strchrnul(pattern, '*') - pattern;
	if (strncasecmp(pattern, cell->name, len) != 0)
		return false;

	for (size_t i = 0; pattern[len] && i < ARRAY_SIZE(domains); i++) {
		if (strcasecmp(cell->name + len, domains[i]) == 0) {
			cell->domain = domains[i];
			return true;
		}
	}
	return cell->name[len] == '\0';
}

bool layout_find_column(const struct layout *layout, struct heading_cell *cell)
{
	static const struct column unneeded = RENAMED("", "");
	const struct column *column;

	cell->domain = NULL;
	for (column = layout->columns; column->name; column++) {
		if (matches(column->name, cell)) {
			cell->domain = cell->domain ?: column->domain;
			cell->column = column;
			return true;
		}
	}
	for (column = layout->columns; column->name; column++) {
		if (column->key && matches(column->key, cell)) {
			cell->column = column;
			return true;
		}
	}
	cell->column = list_has(layout->unneeded, cell->name) ? &unneeded : NULL;
	return cell->column;
}

bool layout_is_marked(const struct layout *layout, const struct heading_cell *cells, size_t count)
{
	char marks[COLUMN_NAME_SIZE];
	char *rest = marks;

	snprintf(marks, sizeof(marks), "%s", layout->marks);
	for (const char *mark; (mark = strsep(&rest, ","));) {
		size_t i = 0;

		while (i < count &&
		       !(cells[i].column && strcasecmp(column_key(cells[i].column), mark) == 0))
			i++;
		if (i == count)
			return false;
	}
	return true;
}
