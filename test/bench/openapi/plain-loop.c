/*
 * The limit for any client: plain C on OpenAPI, which fetches into one buffer and keeps nothing.
 *
 *   plain-loop LIBRARY TARGET QUERY ROWS-PER-CALL TIMES
 *
 * Each time is a query and a commit. Prints the rows, the time and the CPU time as JSON. One more time
 * comes first and is not counted, since the session that this is compared with is a warm one too.
 */
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include "openapi.h"

typedef void (*Function)(void *block);
static void *library;
static Function waitForEvent;

static void die(const char *what, const char *why) {
  fprintf(stderr, "%s: %s\n", what, why);
  exit(1);
}

static Function function(const char *name) {
  Function found = (Function)dlsym(library, name);
  if (!found) die(name, dlerror());
  return found;
}

/* libiiapi does not say where the two libraries that it needs are. */
static void load(const char *path) {
  const char *file = strrchr(path, '/') + 1;
  const char *companions[] = { "libcompat", "libq" };
  for (int index = 0; index < 2; index++) {
    char companion[4096];
    snprintf(companion, sizeof companion, "%.*s%s%s", (int)(file - path), path, companions[index], strchr(file, '.'));
    dlopen(companion, RTLD_LAZY | RTLD_GLOBAL);
  }
  if (!(library = dlopen(path, RTLD_LAZY))) die(path, dlerror());
  waitForEvent = function("IIapi_wait");
}

static int complete(Function start, const char *name, void *block) {
  IIAPI_GENPARM *generic = block;
  IIAPI_WAITPARM wait = { .wt_timeout = -1 };
  start(block);
  while (!generic->gp_completed) waitForEvent(&wait);
  if (generic->gp_status < ST_ERROR) return generic->gp_status;
  IIAPI_GETEINFOPARM error = { .ge_errorHandle = generic->gp_errorHandle, .ge_message = "failed" };
  function("IIapi_getErrorInfo")(&error);
  die(name, error.ge_message);
  return ST_ERROR;
}

#define CALL(name, block) ({ static Function start; if (!start) start = function(#name); complete(start, #name, block); })

static long fetchAll(void *statement, int rowsPerCall) {
  IIAPI_GETDESCRPARM describe = { .gd_stmtHandle = statement };
  CALL(IIapi_getDescriptor, &describe);
  int columns = describe.gd_descriptorCount;
  size_t rowBytes = 0;
  for (int column = 0; column < columns; column++) rowBytes += describe.gd_descriptor[column].ds_length;
  IIAPI_DATAVALUE *values = calloc(rowsPerCall * columns, sizeof *values);
  char *buffer = malloc(rowsPerCall * rowBytes), *slot = buffer;
  for (int cell = 0; cell < rowsPerCall * columns; cell++) {
    values[cell].dv_value = slot;
    slot += describe.gd_descriptor[cell % columns].ds_length;
  }
  IIAPI_GETCOLPARM fetch = {
    .gc_stmtHandle = statement, .gc_rowCount = rowsPerCall, .gc_columnCount = columns, .gc_columnData = values
  };
  long rows = 0;
  while (CALL(IIapi_getColumns, &fetch) != ST_NO_DATA) rows += fetch.gc_rowsReturned;
  free(values);
  free(buffer);
  return rows;
}

static long queryAndCommit(void *connection, char *text, int rowsPerCall) {
  IIAPI_QUERYPARM query = { .qy_connHandle = connection, .qy_queryText = text };
  CALL(IIapi_query, &query);
  long rows = fetchAll(query.qy_stmtHandle, rowsPerCall);
  CALL(IIapi_getQueryInfo, &(IIAPI_GETQINFOPARM){ .gq_stmtHandle = query.qy_stmtHandle });
  CALL(IIapi_close, &(IIAPI_CLOSEPARM){ .cl_stmtHandle = query.qy_stmtHandle });
  CALL(IIapi_commit, &(IIAPI_COMMITPARM){ .cm_tranHandle = query.qy_tranHandle });
  return rows;
}

static double milliseconds(clockid_t clock) {
  struct timespec time;
  clock_gettime(clock, &time);
  return time.tv_sec * 1e3 + time.tv_nsec / 1e6;
}

int main(int count, char **arguments) {
  if (count != 6) die("usage", "plain-loop LIBRARY TARGET QUERY ROWS-PER-CALL TIMES");
  load(arguments[1]);
  IIAPI_INITPARM start = { .in_timeout = -1, .in_version = 8 };
  function("IIapi_initialize")(&start);
  if (start.in_status != ST_SUCCESS) die("IIapi_initialize", "failed");
  IIAPI_CONNPARM connect = {
    .co_connHandle = start.in_envHandle, .co_type = 1, .co_target = arguments[2], .co_timeout = -1,
    .co_username = getenv("INGRES_TEST_USER"), .co_password = getenv("INGRES_TEST_PASSWORD")
  };
  CALL(IIapi_connect, &connect);
  queryAndCommit(connect.co_connHandle, arguments[3], atoi(arguments[4]));

  double wall = milliseconds(CLOCK_MONOTONIC), cpu = milliseconds(CLOCK_PROCESS_CPUTIME_ID);
  long rows = 0;
  for (int left = atoi(arguments[5]); left > 0; left--) {
    rows += queryAndCommit(connect.co_connHandle, arguments[3], atoi(arguments[4]));
  }
  printf("{\"rows\":%ld,\"ms\":%f,\"cpuMs\":%f}\n", rows, milliseconds(CLOCK_MONOTONIC) - wall,
         milliseconds(CLOCK_PROCESS_CPUTIME_ID) - cpu);
  CALL(IIapi_disconnect, &(IIAPI_DISCONNPARM){ .dc_connHandle = connect.co_connHandle });
  return 0;
}
