/** The control blocks of OpenAPI, each as the newest known version has it. */
import { struct } from './struct';

export const IIAPI_DATAVALUE = struct({ dv_null: 'int32', dv_length: 'uint16', dv_value: 'pointer' });

export const IIAPI_DESCRIPTOR = struct({
  ds_dataType: 'int16',
  ds_nullable: 'int32',
  ds_length: 'uint16',
  ds_precision: 'int16',
  ds_scale: 'int16',
  ds_columnType: 'int16',
  ds_columnName: 'text',
});

export const IIAPI_GENPARM = struct({
  gp_callback: 'pointer',
  gp_closure: 'pointer',
  gp_completed: 'int32',
  gp_status: 'int32',
  gp_errorHandle: 'pointer',
});

export const IIAPI_SVR_ERRINFO = struct({
  svr_id_error: 'int32',
  svr_local_error: 'int32',
  svr_id_server: 'int32',
  svr_server_type: 'int32',
  svr_severity: 'int32',
  svr_parmCount: 'int16',
  svr_parmDescr: 'pointer',
  svr_parmValue: 'pointer',
});

export const IIAPI_FDATADESCR = struct({
  fd_name: 'text',
  fd_type: 'int16',
  fd_length: 'int16',
  fd_prec: 'int16',
  fd_column: 'int32',
  fd_funcID: 'int32',
  fd_cvLen: 'int32',
  fd_cvPrec: 'int32',
  fd_delimiter: 'int32',
  fd_delimLength: 'int16',
  fd_delimValue: 'text',
  fd_nullable: 'int32',
  fd_nullInfo: 'int32',
  fd_nullDescr: IIAPI_DESCRIPTOR,
  fd_nullValue: IIAPI_DATAVALUE,
});

export const IIAPI_COPYMAP = struct({
  cp_copyFrom: 'int32',
  cp_flags: 'uint32',
  cp_errorCount: 'int32',
  cp_fileName: 'text',
  cp_logName: 'text',
  cp_dbmsCount: 'int16',
  cp_dbmsDescr: 'pointer',
  cp_fileCount: 'int16',
  cp_fileDescr: 'pointer',
  // These two come after API version 8.
  cp_skip: 'int32',
  cp_filesize: 'int32',
});

export const IIAPI_TRACEPARM = struct({
  tr_envHandle: 'pointer',
  tr_connHandle: 'pointer',
  tr_length: 'int32',
  tr_message: 'text',
});

export const IIAPI_INITPARM = struct({
  in_timeout: 'int32',
  in_version: 'int32',
  in_status: 'int32',
  in_envHandle: 'pointer',
});

export const IIAPI_SETENVPRMPARM = struct({
  se_envHandle: 'pointer',
  se_paramID: 'int32',
  se_paramValue: 'pointer',
  se_status: 'int32',
});

export const IIAPI_RELENVPARM = struct({ re_envHandle: 'pointer', re_status: 'int32' });

export const IIAPI_TERMPARM = struct({ tm_status: 'int32' });

export const IIAPI_WAITPARM = struct({ wt_timeout: 'int32', wt_status: 'int32' });

export const IIAPI_GETEINFOPARM = struct({
  ge_errorHandle: 'pointer',
  ge_type: 'int32',
  ge_SQLSTATE: 6,
  ge_errorCode: 'int32',
  ge_message: 'text',
  ge_serverInfoAvail: 'int32',
  ge_serverInfo: 'pointer',
  ge_status: 'int32',
});

export const IIAPI_SETCONPRMPARM = struct({
  sc_genParm: IIAPI_GENPARM,
  sc_connHandle: 'pointer',
  sc_paramID: 'int32',
  sc_paramValue: 'pointer',
});

export const IIAPI_CONNPARM = struct({
  co_genParm: IIAPI_GENPARM,
  co_target: 'text',
  co_username: 'text',
  co_password: 'text',
  co_timeout: 'int32',
  co_connHandle: 'pointer',
  co_tranHandle: 'pointer',
  co_sizeAdvise: 'int32',
  co_apiLevel: 'int32',
  co_type: 'int32',
});

export const IIAPI_DISCONNPARM = struct({ dc_genParm: IIAPI_GENPARM, dc_connHandle: 'pointer' });

export const IIAPI_ABORTPARM = struct({ ab_genParm: IIAPI_GENPARM, ab_connHandle: 'pointer' });

export const IIAPI_AUTOPARM = struct({
  ac_genParm: IIAPI_GENPARM,
  ac_connHandle: 'pointer',
  ac_tranHandle: 'pointer',
});

export const IIAPI_COMMITPARM = struct({ cm_genParm: IIAPI_GENPARM, cm_tranHandle: 'pointer' });

export const IIAPI_ROLLBACKPARM = struct({
  rb_genParm: IIAPI_GENPARM,
  rb_tranHandle: 'pointer',
  rb_savePointHandle: 'pointer',
});

export const IIAPI_SAVEPTPARM = struct({
  sp_genParm: IIAPI_GENPARM,
  sp_tranHandle: 'pointer',
  sp_savePoint: 'text',
  sp_savePointHandle: 'pointer',
});

export const IIAPI_QUERYPARM = struct({
  qy_genParm: IIAPI_GENPARM,
  qy_connHandle: 'pointer',
  qy_queryType: 'int32',
  qy_queryText: 'text',
  qy_parameters: 'int32',
  qy_tranHandle: 'pointer',
  qy_stmtHandle: 'pointer',
  qy_flags: 'uint32',
});

export const IIAPI_BATCHPARM = struct({
  ba_genParm: IIAPI_GENPARM,
  ba_connHandle: 'pointer',
  ba_queryType: 'int32',
  ba_queryText: 'text',
  ba_parameters: 'int32',
  ba_flags: 'uint32',
  ba_tranHandle: 'pointer',
  ba_stmtHandle: 'pointer',
});

export const IIAPI_SETDESCRPARM = struct({
  sd_genParm: IIAPI_GENPARM,
  sd_stmtHandle: 'pointer',
  sd_descriptorCount: 'int16',
  sd_descriptor: 'pointer',
});

export const IIAPI_PUTPARMPARM = struct({
  pp_genParm: IIAPI_GENPARM,
  pp_stmtHandle: 'pointer',
  pp_parmCount: 'int16',
  pp_parmData: 'pointer',
  pp_moreSegments: 'int32',
});

export const IIAPI_GETDESCRPARM = struct({
  gd_genParm: IIAPI_GENPARM,
  gd_stmtHandle: 'pointer',
  gd_descriptorCount: 'int16',
  gd_descriptor: 'pointer',
});

export const IIAPI_GETCOLPARM = struct({
  gc_genParm: IIAPI_GENPARM,
  gc_stmtHandle: 'pointer',
  gc_rowCount: 'int16',
  gc_columnCount: 'int16',
  gc_columnData: 'pointer',
  gc_rowsReturned: 'int16',
  gc_moreSegments: 'int32',
});

export const IIAPI_PUTCOLPARM = struct({
  pc_genParm: IIAPI_GENPARM,
  pc_stmtHandle: 'pointer',
  pc_columnCount: 'int16',
  pc_columnData: 'pointer',
  pc_moreSegments: 'int32',
});

export const IIAPI_GETCOPYMAPPARM = struct({
  gm_genParm: IIAPI_GENPARM,
  gm_stmtHandle: 'pointer',
  gm_copyMap: IIAPI_COPYMAP,
});

export const IIAPI_GETQINFOPARM = struct({
  gq_genParm: IIAPI_GENPARM,
  gq_stmtHandle: 'pointer',
  gq_flags: 'uint32',
  gq_mask: 'uint32',
  gq_rowCount: 'int32',
  gq_readonly: 'int32',
  gq_procedureReturn: 'int32',
  gq_procedureHandle: 'pointer',
  gq_repeatQueryHandle: 'pointer',
  gq_tableKey: 8,
  gq_objectKey: 16,
  gq_cursorType: 'uint32',
  gq_rowStatus: 'uint32',
  gq_rowPosition: 'int32',
  // This comes after API version 8.
  gq_rowCountEx: 'int64',
});

export const IIAPI_POSPARM = struct({
  po_genParm: IIAPI_GENPARM,
  po_stmtHandle: 'pointer',
  po_reference: 'uint16',
  po_offset: 'int32',
  po_rowCount: 'int16',
});

export const IIAPI_SCROLLPARM = struct({
  sl_genParm: IIAPI_GENPARM,
  sl_stmtHandle: 'pointer',
  sl_orientation: 'uint16',
  sl_offset: 'int32',
});

export const IIAPI_CANCELPARM = struct({ cn_genParm: IIAPI_GENPARM, cn_stmtHandle: 'pointer' });

export const IIAPI_CLOSEPARM = struct({ cl_genParm: IIAPI_GENPARM, cl_stmtHandle: 'pointer' });

export const IIAPI_CATCHEVENTPARM = struct({
  ce_genParm: IIAPI_GENPARM,
  ce_connHandle: 'pointer',
  ce_selectEventName: 'text',
  ce_selectEventOwner: 'text',
  ce_eventHandle: 'pointer',
  ce_eventName: 'text',
  ce_eventOwner: 'text',
  ce_eventDB: 'text',
  ce_eventTime: IIAPI_DATAVALUE,
  ce_eventInfoAvail: 'int32',
});

export const IIAPI_GETEVENTPARM = struct({
  gv_genParm: IIAPI_GENPARM,
  gv_connHandle: 'pointer',
  gv_timeout: 'int32',
});
