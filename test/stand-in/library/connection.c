/* The one connection, its transaction and its database events. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include "stand-in.h"

TransactionState transaction;
char connectionHandle, transactionHandle, eventHandle;
static char savepointHandle;
static int eventHandleOpen, eventsRaised, eventsCaught;
static const Reply *events[MOST], *caught;
static IIAPI_CATCHEVENTPARM *catching;
static const Reply *awaited;

/* Completes a call that is no statement as the script says. */
static int scripted(void *block) {
  if (connectionLost || awaited->fault) return suffer(block, awaited);
  deliverMessages(awaited);
  return succeed(block);
}

void IIapi_setConnectParam(IIAPI_SETCONPRMPARM *block) {
  journal(block->sc_paramID == 27 ? "role" : "dbms-password", block->sc_paramValue, -1);
  block->sc_connHandle = &connectionHandle;
  begin(block, succeed);
}

void IIapi_connect(IIAPI_CONNPARM *block) {
  const char *traceSettings[] = { "II_API_TRACE", "II_GCA_TRACE", "II_API_LOG", "II_GCA_LOG", NULL };
  for (const char **name = traceSettings; *name; name++) {
    if (getenv(*name)) journal(*name, getenv(*name), -1);
  }
  journal("connect", block->co_target, -1);
  if (block->co_username) journal("user", block->co_username, -1);
  if (block->co_password) journal("password", block->co_password, -1);
  block->co_connHandle = &connectionHandle;
  block->co_apiLevel = apiVersion == 8 ? 6 : apiVersion - 1;
  awaited = replyTo("@connect");
  begin(block, scripted);
}

static int disconnect(void *block) {
  char handles[16];
  snprintf(handles, sizeof handles, "%d", openStatements() + (transaction != NO_HANDLE) + eventHandleOpen);
  journal("disconnect with handles", handles, -1);
  if (transaction != NO_HANDLE) return fail(block, AP_ACTIVE_TRANSACTIONS);
  return eventHandleOpen ? fail(block, AP_ACTIVE_EVENTS) : succeed(block);
}
void IIapi_disconnect(IIAPI_DISCONNPARM *block) { begin(block, disconnect); }

void IIapi_abort(IIAPI_ABORTPARM *block) {
  journal("abort", NULL, 0);
  connectionLost = 1;
  freeStatements();
  begin(block, succeed);
}

static int refusal;
static int refuse(void *block) { return refusal ? fail(block, refusal) : complete(block, ST_INVALID_HANDLE); }

/* Gives 0, and refuses the call, if a statement cannot start with these handles. */
int joinTransaction(void *block, void *connection, void **handle) {
  if (connection != &connectionHandle || (*handle && transaction == NO_HANDLE)) refusal = 0;
  else if (connectionLost) refusal = AP_CONNECTION_ABORTED;
  else if (!*handle && transaction != NO_HANDLE) refusal = AP_ACTIVE_TRANSACTIONS;
  else if (transaction == ABORTED) refusal = AP_TRANSACTION_ABORTED;
  else {
    if (transaction == NO_HANDLE) transaction = BEGUN;
    *handle = &transactionHandle;
    return 1;
  }
  begin(block, refuse);
  return 0;
}

/* The library takes any end of an open transaction for an abort, and refuses statements from then on. */
void affectTransaction(const Reply *reply) {
  if (reply->transaction == OPENS && transaction == BEGUN) transaction = OPEN;
  if (reply->transaction == ENDS && transaction == OPEN) transaction = ABORTED;
}

static int endTransaction(void *block) {
  if (transaction == NO_HANDLE) return complete(block, ST_INVALID_HANDLE);
  if (transaction == AUTOCOMMIT) return fail(block, AP_INVALID_SEQUENCE);
  if (openStatements()) return fail(block, AP_ACTIVE_QUERIES);
  // Only an open transaction is the server's business.
  if (!(transaction == OPEN ? scripted(block) : succeed(block))) return 0;
  if (((IIAPI_GENPARM *)block)->gp_status < ST_ERROR) transaction = NO_HANDLE;
  else ((IIAPI_GENPARM *)block)->gp_status = ST_FAILURE;
  return 1;
}

static void end(void *block, const char *subject) {
  if (transaction == OPEN) {
    journal(subject + 1, NULL, 0);
    awaited = replyTo(subject);
  }
  begin(block, endTransaction);
}

void IIapi_commit(IIAPI_COMMITPARM *block) { end(block, "@commit"); }

void IIapi_rollback(IIAPI_ROLLBACKPARM *block) {
  if (!block->rb_savePointHandle) return end(block, "@rollback");
  journal("rollback to savepoint", NULL, 0);
  begin(block, succeed);
}

void IIapi_savePoint(IIAPI_SAVEPTPARM *block) {
  journal("savepoint", block->sp_savePoint, -1);
  refusal = transaction == NO_HANDLE ? 0 : AP_INVALID_SEQUENCE;
  if (transaction != BEGUN && transaction != OPEN) return begin(block, refuse);
  transaction = OPEN;
  block->sp_savePointHandle = &savepointHandle;
  begin(block, succeed);
}

static int autocommit(void *pointer) {
  IIAPI_AUTOPARM *block = pointer;
  if (openStatements()) return fail(block, AP_ACTIVE_QUERIES);
  if (transaction != (block->ac_tranHandle ? AUTOCOMMIT : NO_HANDLE)) return fail(block, AP_ACTIVE_TRANSACTIONS);
  journal("autocommit", block->ac_tranHandle ? "off" : "on", -1);
  transaction = block->ac_tranHandle ? NO_HANDLE : AUTOCOMMIT;
  block->ac_tranHandle = &transactionHandle;
  return succeed(block);
}
void IIapi_autocommit(IIAPI_AUTOPARM *block) { begin(block, autocommit); }

void raiseEvent(const Reply *reply) { events[eventsRaised++ % MOST] = reply; }

void IIapi_catchEvent(IIAPI_CATCHEVENTPARM *block) {
  block->ce_genParm.gp_completed = 0;
  block->ce_eventHandle = &eventHandle;
  eventHandleOpen = 1;
  catching = block;
}

static int getEvent(void *pointer) {
  IIAPI_GETEVENTPARM *block = pointer;
  if (connectionLost) return fail(block, AP_CONNECTION_ABORTED);
  if (!catching || eventsCaught == eventsRaised) {
    usleep(1000 * block->gv_timeout);
    return complete(block, ST_WARNING);
  }
  caught = events[eventsCaught++ % MOST];
  catching->ce_eventName = caught->eventName.bytes;
  catching->ce_eventOwner = catching->ce_eventDB = "standin";
  catching->ce_eventTime.dv_null = 1;
  catching->ce_eventInfoAvail = caught->eventText.length >= 0;
  succeed(catching);
  catching = NULL;
  return succeed(block);
}
void IIapi_getEvent(IIAPI_GETEVENTPARM *block) { begin(block, getEvent); }

int describeEvent(void *pointer) {
  static IIAPI_DESCRIPTOR text = { .ds_dataType = 20 };
  IIAPI_GETDESCRPARM *block = pointer;
  text.ds_length = caught->eventText.length;
  block->gd_descriptorCount = 1;
  block->gd_descriptor = &text;
  return succeed(block);
}

int fetchEvent(void *pointer) {
  IIAPI_GETCOLPARM *block = pointer;
  memcpy(block->gc_columnData->dv_value, caught->eventText.bytes, caught->eventText.length);
  block->gc_columnData->dv_length = caught->eventText.length;
  block->gc_rowsReturned = 1;
  return succeed(block);
}

int cancelEvent(void *block) {
  catching = NULL;
  return succeed(block);
}

int closeEvent(void *block) {
  if (catching) return fail(block, AP_INCOMPLETE_QUERY);
  eventHandleOpen = 0;
  return succeed(block);
}
