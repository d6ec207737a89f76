/* The control blocks of OpenAPI, for the stand-in and the benchmark's C loop. */
#include <stdint.h>

typedef struct {
  int32_t dv_null; uint16_t dv_length; void *dv_value;
} IIAPI_DATAVALUE;

typedef struct {
  int16_t ds_dataType; int32_t ds_nullable; uint16_t ds_length; int16_t ds_precision; int16_t ds_scale;
  int16_t ds_columnType; char *ds_columnName;
} IIAPI_DESCRIPTOR;

typedef struct {
  void *gp_callback; void *gp_closure; int32_t gp_completed; int32_t gp_status; void *gp_errorHandle;
} IIAPI_GENPARM;

typedef struct {
  int32_t svr_id_error; int32_t svr_local_error; int32_t svr_id_server; int32_t svr_server_type;
  int32_t svr_severity; int16_t svr_parmCount; IIAPI_DESCRIPTOR *svr_parmDescr;
  IIAPI_DATAVALUE *svr_parmValue;
} IIAPI_SVR_ERRINFO;

typedef struct {
  void *tr_envHandle; void *tr_connHandle; int32_t tr_length; char *tr_message;
} IIAPI_TRACEPARM;

typedef struct {
  int32_t in_timeout; int32_t in_version; int32_t in_status; void *in_envHandle;
} IIAPI_INITPARM;

typedef struct {
  void *se_envHandle; int32_t se_paramID; void *se_paramValue; int32_t se_status;
} IIAPI_SETENVPRMPARM;

typedef struct {
  void *re_envHandle; int32_t re_status;
} IIAPI_RELENVPARM;

typedef struct {
  int32_t tm_status;
} IIAPI_TERMPARM;

typedef struct {
  int32_t wt_timeout; int32_t wt_status;
} IIAPI_WAITPARM;

typedef struct {
  void *ge_errorHandle; int32_t ge_type; char ge_SQLSTATE[6]; int32_t ge_errorCode; char *ge_message;
  int32_t ge_serverInfoAvail; IIAPI_SVR_ERRINFO *ge_serverInfo; int32_t ge_status;
} IIAPI_GETEINFOPARM;

typedef struct {
  IIAPI_GENPARM sc_genParm; void *sc_connHandle; int32_t sc_paramID; void *sc_paramValue;
} IIAPI_SETCONPRMPARM;

typedef struct {
  IIAPI_GENPARM co_genParm; char *co_target; char *co_username; char *co_password; int32_t co_timeout;
  void *co_connHandle; void *co_tranHandle; int32_t co_sizeAdvise; int32_t co_apiLevel; int32_t co_type;
} IIAPI_CONNPARM;

typedef struct {
  IIAPI_GENPARM dc_genParm; void *dc_connHandle;
} IIAPI_DISCONNPARM;

typedef struct {
  IIAPI_GENPARM ab_genParm; void *ab_connHandle;
} IIAPI_ABORTPARM;

typedef struct {
  IIAPI_GENPARM ac_genParm; void *ac_connHandle; void *ac_tranHandle;
} IIAPI_AUTOPARM;

typedef struct {
  IIAPI_GENPARM cm_genParm; void *cm_tranHandle;
} IIAPI_COMMITPARM;

typedef struct {
  IIAPI_GENPARM rb_genParm; void *rb_tranHandle; void *rb_savePointHandle;
} IIAPI_ROLLBACKPARM;

typedef struct {
  IIAPI_GENPARM sp_genParm; void *sp_tranHandle; char *sp_savePoint; void *sp_savePointHandle;
} IIAPI_SAVEPTPARM;

typedef struct {
  IIAPI_GENPARM qy_genParm; void *qy_connHandle; int32_t qy_queryType; char *qy_queryText;
  int32_t qy_parameters; void *qy_tranHandle; void *qy_stmtHandle; uint32_t qy_flags;
} IIAPI_QUERYPARM;

typedef struct {
  IIAPI_GENPARM ba_genParm; void *ba_connHandle; int32_t ba_queryType; char *ba_queryText;
  int32_t ba_parameters; uint32_t ba_flags; void *ba_tranHandle; void *ba_stmtHandle;
} IIAPI_BATCHPARM;

typedef struct {
  IIAPI_GENPARM sd_genParm; void *sd_stmtHandle; int16_t sd_descriptorCount;
  IIAPI_DESCRIPTOR *sd_descriptor;
} IIAPI_SETDESCRPARM;

typedef struct {
  IIAPI_GENPARM pp_genParm; void *pp_stmtHandle; int16_t pp_parmCount; IIAPI_DATAVALUE *pp_parmData;
  int32_t pp_moreSegments;
} IIAPI_PUTPARMPARM;

typedef struct {
  IIAPI_GENPARM gd_genParm; void *gd_stmtHandle; int16_t gd_descriptorCount;
  IIAPI_DESCRIPTOR *gd_descriptor;
} IIAPI_GETDESCRPARM;

typedef struct {
  IIAPI_GENPARM gc_genParm; void *gc_stmtHandle; int16_t gc_rowCount; int16_t gc_columnCount;
  IIAPI_DATAVALUE *gc_columnData; int16_t gc_rowsReturned; int32_t gc_moreSegments;
} IIAPI_GETCOLPARM;

typedef struct {
  IIAPI_GENPARM gq_genParm; void *gq_stmtHandle; uint32_t gq_flags; uint32_t gq_mask; int32_t gq_rowCount;
  int32_t gq_readonly; int32_t gq_procedureReturn; void *gq_procedureHandle; void *gq_repeatQueryHandle;
  char gq_tableKey[8]; char gq_objectKey[16]; uint32_t gq_cursorType; uint32_t gq_rowStatus;
  int32_t gq_rowPosition; int64_t gq_rowCountEx;
} IIAPI_GETQINFOPARM;

typedef struct {
  IIAPI_GENPARM po_genParm; void *po_stmtHandle; uint16_t po_reference; int32_t po_offset;
  int16_t po_rowCount;
} IIAPI_POSPARM;

typedef struct {
  IIAPI_GENPARM sl_genParm; void *sl_stmtHandle; uint16_t sl_orientation; int32_t sl_offset;
} IIAPI_SCROLLPARM;

typedef struct {
  IIAPI_GENPARM cn_genParm; void *cn_stmtHandle;
} IIAPI_CANCELPARM;

typedef struct {
  IIAPI_GENPARM cl_genParm; void *cl_stmtHandle;
} IIAPI_CLOSEPARM;

typedef struct {
  IIAPI_GENPARM ce_genParm; void *ce_connHandle; char *ce_selectEventName; char *ce_selectEventOwner;
  void *ce_eventHandle; char *ce_eventName; char *ce_eventOwner; char *ce_eventDB;
  IIAPI_DATAVALUE ce_eventTime; int32_t ce_eventInfoAvail;
} IIAPI_CATCHEVENTPARM;

typedef struct {
  IIAPI_GENPARM gv_genParm; void *gv_connHandle; int32_t gv_timeout;
} IIAPI_GETEVENTPARM;

enum { ST_SUCCESS, ST_MESSAGE, ST_WARNING, ST_NO_DATA, ST_ERROR, ST_FAILURE, ST_INVALID_HANDLE = 7 };
