/* Sending statements, and ending them. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include "stand-in.h"

static Statement statements[16];
static Statement *const pastLast = statements + sizeof statements / sizeof *statements;

int openStatements(void) {
  int count = 0;
  for (Statement *each = statements; each < pastLast; each++) count += each->inUse;
  return count;
}

void freeStatements(void) {
  for (Statement *each = statements; each < pastLast; each++) each->inUse = 0;
}

Statement *statementAt(void *handle) {
  Statement *statement = handle;
  return statement >= statements && statement < pastLast && statement->inUse ? statement : NULL;
}

static void submit(Statement *statement) {
  Reply *reply = statement->replies[statement->replyCount++] = replyTo(statement->text);
  if (reply->eventName.length >= 0) raiseEvent(reply);
  statement->state = SENT;
}

static Statement *start(Statement *statement, int type, const char *text, int hasParameters) {
  if (!statement) {
    for (statement = statements; statement->inUse; statement++) {
      if (statement + 1 == pastLast) abort();
    }
    *statement = (Statement){ .inUse = 1 };
  }
  free(statement->text);
  statement->type = type;
  statement->text = strdup(text ? text : "");
  statement->state = WANTS_DESCRIPTOR;
  if (text) journal(statement->isBatch ? "batch" : "query", text, -1);
  if (!hasParameters) submit(statement);
  return statement;
}

void IIapi_query(IIAPI_QUERYPARM *block) {
  if (!joinTransaction(block, block->qy_connHandle, &block->qy_tranHandle)) return;
  block->qy_stmtHandle = start(NULL, block->qy_queryType, block->qy_queryText, block->qy_parameters);
  begin(block, succeed);
}

static int refuseBatch(void *block) { return fail(block, AP_BATCH_UNSUPPORTED); }

void IIapi_batch(IIAPI_BATCHPARM *block) {
  if (!batchesOffered) return begin(block, refuseBatch);
  if (!joinTransaction(block, block->ba_connHandle, &block->ba_tranHandle)) return;
  Statement *statement = block->ba_stmtHandle ? block->ba_stmtHandle : start(NULL, 0, NULL, 1);
  statement->isBatch = 1;
  block->ba_stmtHandle = start(statement, block->ba_queryType, block->ba_queryText, block->ba_parameters);
  begin(block, succeed);
}

static int setDescriptor(void *pointer) {
  IIAPI_SETDESCRPARM *block = pointer;
  Statement *statement = statementAt(block->sd_stmtHandle);
  if (!statement) return complete(block, ST_INVALID_HANDLE);
  int repeats = statement->isBatch && statement->state == SENT;
  if (statement->state != WANTS_DESCRIPTOR && !repeats) return fail(block, AP_INVALID_SEQUENCE);
  statement->parameterCount = block->sd_descriptorCount;
  statement->parametersSent = 0;
  statement->state = WANTS_PARAMETERS;
  return succeed(block);
}
void IIapi_setDescriptor(IIAPI_SETDESCRPARM *block) { begin(block, setDescriptor); }

static int putParms(void *pointer) {
  IIAPI_PUTPARMPARM *block = pointer;
  Statement *statement = statementAt(block->pp_stmtHandle);
  if (!statement) return complete(block, ST_INVALID_HANDLE);
  if (statement->state != WANTS_PARAMETERS) return fail(block, AP_INVALID_SEQUENCE);
  for (IIAPI_DATAVALUE *value = block->pp_parmData; value < block->pp_parmData + block->pp_parmCount; value++) {
    if (statement->type == QT_EXEC_PROCEDURE && !*statement->text) {
      statement->text = realloc(statement->text, value->dv_length + 32);
      sprintf(statement->text, "execute procedure %.*s", value->dv_length, (char *)value->dv_value);
      journal(statement->isBatch ? "batch" : "query", statement->text, -1);
    } else if (value->dv_null) journal("parameter", "NULL", -1);
    else journal("parameter", value->dv_value, value->dv_length);
  }
  statement->parametersSent += block->pp_parmCount - !!block->pp_moreSegments;
  if (statement->parametersSent == statement->parameterCount) submit(statement);
  return succeed(block);
}
void IIapi_putParms(IIAPI_PUTPARMPARM *block) { begin(block, putParms); }

/* Gives -1 when the server has answered, and otherwise what the calling step is to give. */
int awaitReply(void *block, Statement *statement) {
  if (connectionLost) return fail(block, AP_CONNECTION_ABORTED);
  if (!statement) return complete(block, ST_INVALID_HANDLE);
  if (statement->state == CANCELLED) return fail(block, AP_QUERY_CANCELLED);
  if (statement->state < SENT) return fail(block, AP_INVALID_SEQUENCE);
  if (statement->next == statement->replyCount) return complete(block, ST_NO_DATA);
  const Reply *reply = statement->replies[statement->next];
  if (!statement->heard++) deliverMessages(reply);
  return reply->fault && statement->row >= reply->faultAfterRows ? suffer(block, reply) : -1;
}

/* Completes the call that reads the server's last word on a statement. */
int conclude(void *block, Statement *statement, int status) {
  if (statement->state == DONE && !statement->isBatch) return complete(block, status);
  statement->state = DONE;
  affectTransaction(statement->replies[statement->next]);
  return complete(block, status);
}

static int getQueryInfo(void *pointer) {
  IIAPI_GETQINFOPARM *block = pointer;
  Statement *statement = statementAt(block->gq_stmtHandle);
  int early = awaitReply(block, statement);
  if (early >= 0) return early;
  const Reply *reply = statement->replies[statement->next];
  if (reply->rowCount >= 0) {
    block->gq_mask |= 0x01;
    block->gq_rowCount = reply->rowCount > INT32_MAX ? INT32_MAX : reply->rowCount;
    if (apiVersion > 8) block->gq_mask |= 0x100, block->gq_rowCountEx = reply->rowCount;
  }
  if (reply->hasReturnValue) block->gq_mask |= 0x04, block->gq_procedureReturn = reply->returnValue;
  if (statement->type == QT_OPEN && reply->columnCount) {
    affectTransaction(reply);
    // A cursor's count is that of its last fetch, and is as far out as the script says that the whole is.
    block->gq_rowCountEx = block->gq_rowCount = statement->fetched + reply->rowCount - reply->rows;
    statement->fetched = 0;
    block->gq_mask |= 0x80;
    block->gq_rowPosition = statement->row;
    block->gq_flags = statement->row > reply->rows ? 0x10 : 0;
    return succeed(block);
  }
  conclude(block, statement, ST_SUCCESS);
  if (transaction != OPEN) block->gq_flags |= 0x80;
  if (statement->isBatch) statement->next++, statement->heard = 0;
  return 1;
}
void IIapi_getQueryInfo(IIAPI_GETQINFOPARM *block) { begin(block, getQueryInfo); }

static int cancel(void *pointer) {
  IIAPI_CANCELPARM *block = pointer;
  Statement *statement = statementAt(block->cn_stmtHandle);
  if (!statement) return complete(block, ST_INVALID_HANDLE);
  if (statement->state == CANCELLED) return succeed(block);
  if (statement->state == DONE && (!statement->isBatch || statement->next == statement->replyCount)) {
    return fail(block, AP_QUERY_DONE);
  }
  // Ingres 10.1 never answers an interrupt in a batch.
  if (statement->state >= SENT && (statement->isBatch || statement->replies[statement->next]->fault == DEAF)) return 0;
  statement->state = CANCELLED;
  if (transaction == BEGUN) transaction = OPEN;
  // The call that was waiting fails first. With none, the cancel itself does.
  return otherCallPending() ? 0 : fail(block, AP_QUERY_CANCELLED);
}

void IIapi_cancel(IIAPI_CANCELPARM *block) {
  if (block->cn_stmtHandle == &eventHandle) return begin(block, cancelEvent);
  journal("cancel", NULL, 0);
  begin(block, cancel);
}

static int closeStatement(void *pointer) {
  IIAPI_CLOSEPARM *block = pointer;
  Statement *statement = statementAt(block->cl_stmtHandle);
  if (!statement) return complete(block, ST_INVALID_HANDLE);
  if (statement->state < SENT) return fail(block, AP_INCOMPLETE_QUERY);
  free(statement->text);
  statement->inUse = 0;
  return succeed(block);
}

void IIapi_close(IIAPI_CLOSEPARM *block) {
  begin(block, block->cl_stmtHandle == &eventHandle ? closeEvent : closeStatement);
}
