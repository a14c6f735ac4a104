import protobuf from 'protobufjs';

/* eslint-disable-next-line @typescript-eslint/no-explicit-any -- messages are checked by the schema, at run time */
export type Message = Record<string, any>;

/**
 * The part of Spark Connect's protocol that the engine speaks. Fields have Spark's names and numbers, and an enum is
 * an int32. A test checks it against the schema in Spark's jar.
 */
const SCHEMA = `syntax = "proto3";
service SparkConnectService {
  rpc ExecutePlan(ExecuteRequest) returns (stream ExecuteResponse);
  rpc ReattachExecute(ReattachRequest) returns (stream ExecuteResponse);
  rpc ReleaseExecute(ReleaseRequest) returns (Empty);
  rpc AnalyzePlan(AnalyzeRequest) returns (AnalyzeResponse);
  rpc Config(ConfigRequest) returns (Empty);
  rpc AddArtifacts(stream ArtifactsRequest) returns (ArtifactsResponse);
  rpc ArtifactStatus(StatusesRequest) returns (StatusesResponse);
  rpc FetchErrorDetails(ErrorRequest) returns (ErrorResponse);
  rpc Interrupt(InterruptRequest) returns (Empty);
  rpc ReleaseSession(SessionRequest) returns (Empty);
}
message Empty {}
message User { string user_id = 1; }
message SessionRequest { string session_id = 1; User user_context = 2; string client_type = 3; }
message Plan { Relation root = 1; Command command = 2; }

message ExecuteRequest { string session_id = 1; User user_context = 2; Plan plan = 3; string client_type = 4;
  repeated RequestOption request_options = 5; string operation_id = 6; string client_observed_server_side_session_id = 8; }
message RequestOption { ReattachOptions reattach_options = 1; }
message ReattachOptions { bool reattachable = 1; }
message ReattachRequest { string session_id = 1; User user_context = 2; string operation_id = 3; string client_type = 4;
  string last_response_id = 5; string client_observed_server_side_session_id = 6; }
message ReleaseRequest { string session_id = 1; User user_context = 2; string operation_id = 3; string client_type = 4;
  Empty release_all = 5; ReleaseUntil release_until = 6; }
message ReleaseUntil { string response_id = 1; }
message InterruptRequest { string session_id = 1; User user_context = 2; string client_type = 3; int32 interrupt_type = 4;
  string operation_id = 6; }
message ExecuteResponse { ArrowBatch arrow_batch = 2; SqlResult sql_command_result = 5; string response_id = 13;
  Empty result_complete = 14; Progress execution_progress = 18; MlResult ml_command_result = 20; DataType schema = 7; }
message ArrowBatch { int64 row_count = 1; bytes data = 2; }
message SqlResult { Relation relation = 1; }
message Progress { repeated Stage stages = 1; }
message Stage { int64 num_tasks = 2; int64 num_completed_tasks = 3; }

message AnalyzeRequest { string session_id = 1; User user_context = 2; string client_type = 3; OfPlan schema = 4;
  Explain explain = 5; OfPlan input_files = 9; Empty spark_version = 10; OfRelation persist = 14; OfRelation unpersist = 15;
  string client_observed_server_side_session_id = 17; }
message OfPlan { Plan plan = 1; }
message Explain { Plan plan = 1; int32 explain_mode = 2; }
message OfRelation { Relation relation = 1; }
message AnalyzeResponse { FoundSchema schema = 2; Explained explain = 3; FoundFiles input_files = 7; Version spark_version = 8;
  string server_side_session_id = 15; }
message FoundFiles { repeated string files = 1; }
message FoundSchema { DataType schema = 1; }
message Explained { string explain_string = 1; }
message Version { string version = 1; }

message ConfigRequest { string session_id = 1; User user_context = 2; ConfigOperation operation = 3; string client_type = 4;
  string client_observed_server_side_session_id = 8; }
message ConfigOperation { ConfigSet set = 1; ConfigUnset unset = 6; }
message ConfigSet { repeated KeyValue pairs = 1; }
message ConfigUnset { repeated string keys = 1; }
message KeyValue { string key = 1; string value = 2; }

message ArtifactsRequest { string session_id = 1; User user_context = 2; FirstChunk begin_chunk = 4; Chunk chunk = 5;
  string client_type = 6; string client_observed_server_side_session_id = 7; }
message FirstChunk { string name = 1; int64 total_bytes = 2; int64 num_chunks = 3; Chunk initial_chunk = 4; }
message Chunk { bytes data = 1; int64 crc = 2; }
message ArtifactsResponse { repeated Artifact artifacts = 1; }
message Artifact { string name = 1; bool is_crc_successful = 2; }
message StatusesRequest { string session_id = 1; User user_context = 2; string client_type = 3; repeated string names = 4;
  string client_observed_server_side_session_id = 5; }
message StatusesResponse { map<string, ArtifactState> statuses = 1; }
message ArtifactState { bool exists = 1; }

message ErrorRequest { string session_id = 1; User user_context = 2; string error_id = 3; string client_type = 4;
  string client_observed_server_side_session_id = 5; }
message ErrorResponse { int32 root_error_idx = 1; repeated ServerError errors = 2; }
message ServerError { repeated string error_type_hierarchy = 1; string message = 2; int32 cause_idx = 4; }

message Command { Write write_operation = 2; CreateView create_dataframe_view = 3; SqlCommand sql_command = 5; MlCommand ml_command = 17; }
message SqlCommand { Relation input = 6; }
message CreateView { Relation input = 1; string name = 2; bool is_global = 3; bool replace = 4; }
message Write { Relation input = 1; string source = 2; string path = 3; SaveTable table = 4; int32 mode = 5;
  repeated string partitioning_columns = 7; map<string, string> options = 9; }
message SaveTable { string table_name = 1; int32 save_method = 2; }

message Relation { Common common = 1; Read read = 2; Project project = 3; Filter filter = 4; Join join = 5; SetOperation set_op = 6;
  Sort sort = 7; Limit limit = 8; Aggregate aggregate = 9; Sql sql = 10; LocalRelation local_relation = 11; Sample sample = 12;
  Offset offset = 13; Deduplicate deduplicate = 14; Range range = 15; SubqueryAlias subquery_alias = 16;
  Repartition repartition = 17; ToDF to_df = 18; Renamed with_columns_renamed = 19; Drop drop = 21; WithColumns with_columns = 23;
  Hint hint = 24; Unpivot unpivot = 25; RepartitionBy repartition_by_expression = 27; CachedRelation cached_local_relation = 36;
  WithRelations with_relations = 41; LateralJoin lateral_join = 44; ChunkedRelation chunked_cached_local_relation = 45;
  Catalog catalog = 200; MlRelation ml_relation = 300; }
message Common { int64 plan_id = 2; }
message Read { NamedTable named_table = 1; DataSource data_source = 2; }
message NamedTable { string unparsed_identifier = 1; }
message DataSource { string format = 1; string schema = 2; map<string, string> options = 3; repeated string paths = 4; }
message Project { Relation input = 1; repeated Expression expressions = 3; }
message Filter { Relation input = 1; Expression condition = 2; }
message Join { Relation left = 1; Relation right = 2; Expression join_condition = 3; int32 join_type = 4; repeated string using_columns = 5; }
message LateralJoin { Relation left = 1; Relation right = 2; Expression join_condition = 3; int32 join_type = 4; }
message SetOperation { Relation left_input = 1; Relation right_input = 2; int32 set_op_type = 3; bool is_all = 4; bool by_name = 5;
  bool allow_missing_columns = 6; }
message Sort { Relation input = 1; repeated SortOrder order = 2; bool is_global = 3; }
message Limit { Relation input = 1; int32 limit = 2; }
message Offset { Relation input = 1; int32 offset = 2; }
message Aggregate { Relation input = 1; int32 group_type = 2; repeated Expression grouping_expressions = 3;
  repeated Expression aggregate_expressions = 4; Pivot pivot = 5; repeated GroupingSet grouping_sets = 6; }
message Pivot { Expression col = 1; repeated Literal values = 2; }
message GroupingSet { repeated Expression grouping_set = 1; }
message Sql { string query = 1; map<string, Expression> named_arguments = 4; repeated Expression pos_arguments = 5; }
message LocalRelation { bytes data = 1; string schema = 2; }
message CachedRelation { string hash = 3; }
message ChunkedRelation { repeated string dataHashes = 1; string schemaHash = 2; }
message Sample { Relation input = 1; double lower_bound = 2; double upper_bound = 3; bool with_replacement = 4; int64 seed = 5;
  bool deterministic_order = 6; }
message Deduplicate { Relation input = 1; repeated string column_names = 2; bool all_columns_as_keys = 3; }
message Range { int64 start = 1; int64 end = 2; int64 step = 3; }
message SubqueryAlias { Relation input = 1; string alias = 2; }
message Repartition { Relation input = 1; int32 num_partitions = 2; bool shuffle = 3; }
message RepartitionBy { Relation input = 1; repeated Expression partition_exprs = 2; int32 num_partitions = 3; }
message ToDF { Relation input = 1; repeated string column_names = 2; }
message Renamed { Relation input = 1; repeated Rename renames = 3; }
message Rename { string col_name = 1; string new_col_name = 2; }
message Drop { Relation input = 1; repeated Expression columns = 2; repeated string column_names = 3; }
message WithColumns { Relation input = 1; repeated Alias aliases = 2; }
message Hint { Relation input = 1; string name = 2; repeated Expression parameters = 3; }
message Unpivot { Relation input = 1; repeated Expression ids = 2; UnpivotValues values = 3; string variable_column_name = 4;
  string value_column_name = 5; }
message UnpivotValues { repeated Expression values = 1; }
message WithRelations { Relation root = 1; repeated Relation references = 2; }

message Catalog { Empty current_database = 1; OfDatabase set_current_database = 2; Empty list_databases = 3; ListTables list_tables = 4;
  OfTable list_columns = 6; OfTable get_table = 8; OfDatabase database_exists = 10; InDatabase table_exists = 11; OfTable is_cached = 18;
  OfTable cache_table = 19; OfTable uncache_table = 20; OfTable refresh_table = 22; Empty current_catalog = 24; }
message OfDatabase { string db_name = 1; }
message OfTable { string table_name = 1; }
message InDatabase { string table_name = 1; string db_name = 2; }
message ListTables { string db_name = 1; string pattern = 2; }

message Expression { Literal literal = 1; Attribute unresolved_attribute = 2; Call unresolved_function = 3;
  SqlText expression_string = 4; Star unresolved_star = 5; Alias alias = 6; Cast cast = 7; Regex unresolved_regex = 8;
  SortOrder sort_order = 9; Lambda lambda_function = 10; Window window = 11; Extract unresolved_extract_value = 12;
  UpdateFields update_fields = 13; Variable unresolved_named_lambda_variable = 14; NamedArgument named_argument_expression = 17;
  ExpressionCommon common = 18; Subquery subquery_expression = 21; }
message ExpressionCommon { Origin origin = 1; }
message Origin { PythonOrigin python_origin = 1; }
message PythonOrigin { string fragment = 1; string call_site = 2; }
message Attribute { string unparsed_identifier = 1; int64 plan_id = 2; }
message Call { string function_name = 1; repeated Expression arguments = 2; bool is_distinct = 3; }
message SqlText { string expression = 1; }
message Star { string unparsed_target = 1; int64 plan_id = 2; }
message Regex { string col_name = 1; }
message Alias { Expression expr = 1; repeated string name = 2; string metadata = 3; }
message Cast { Expression expr = 1; DataType type = 2; int32 eval_mode = 4; }
message SortOrder { Expression child = 1; int32 direction = 2; int32 null_ordering = 3; }
message Lambda { Expression function = 1; repeated Variable arguments = 2; }
message Variable { repeated string name_parts = 1; }
message Window { Expression window_function = 1; repeated Expression partition_spec = 2; repeated SortOrder order_spec = 3; Frame frame_spec = 4; }
message Frame { int32 frame_type = 1; Boundary lower = 2; Boundary upper = 3; }
message Boundary { bool current_row = 1; bool unbounded = 2; Expression value = 3; }
message Extract { Expression child = 1; Expression extraction = 2; }
message UpdateFields { Expression struct_expression = 1; string field_name = 2; Expression value_expression = 3; }
message NamedArgument { string key = 1; Expression value = 2; }
message Subquery { int64 plan_id = 1; int32 subquery_type = 2; repeated Expression in_subquery_values = 4; }

message Literal { DataType null = 1; bytes binary = 2; bool boolean = 3; int32 byte = 4; int32 short = 5; int32 integer = 6;
  int64 long = 7; float float = 10; double double = 11; DecimalValue decimal = 12; string string = 13; int32 date = 16;
  int64 timestamp = 17; int64 timestamp_ntz = 18; IntervalValue calendar_interval = 19; int32 year_month_interval = 20;
  int64 day_time_interval = 21; ArrayValue array = 22; StructValue struct = 24; Packed specialized_array = 25; }
message DecimalValue { string value = 1; int32 precision = 2; int32 scale = 3; }
message IntervalValue { int32 months = 1; int32 days = 2; int64 microseconds = 3; }
message ArrayValue { DataType element_type = 1; repeated Literal elements = 2; }
message StructValue { DataType struct_type = 1; repeated Literal elements = 2; }
message Packed { Ints ints = 2; Longs longs = 3; Doubles doubles = 5; Strings strings = 6; }
message Ints { repeated int32 values = 1; }
message Longs { repeated int64 values = 1; }
message Doubles { repeated double values = 1; }
message Strings { repeated string values = 1; }

message DataType { Empty null = 1; Empty binary = 2; Empty boolean = 3; Empty byte = 4; Empty short = 5; Empty integer = 6;
  Empty long = 7; Empty float = 8; Empty double = 9; DecimalType decimal = 10; Empty string = 11; Empty char = 12;
  Empty var_char = 13; Empty date = 14; Empty timestamp = 15; Empty timestamp_ntz = 16; Empty calendar_interval = 17;
  IntervalType year_month_interval = 18; IntervalType day_time_interval = 19; ArrayType array = 20; StructType struct = 21;
  MapType map = 22; UserType udt = 23; Empty variant = 25; Empty geometry = 26; Empty geography = 27; Empty time = 28; }
message DecimalType { int32 scale = 1; int32 precision = 2; }
message IntervalType { int32 start_field = 1; int32 end_field = 2; }
message ArrayType { DataType element_type = 1; bool contains_null = 2; }
message StructType { repeated StructField fields = 1; }
message StructField { string name = 1; DataType data_type = 2; bool nullable = 3; string metadata = 4; }
message MapType { DataType key_type = 1; DataType value_type = 2; bool value_contains_null = 3; }
message UserType { string type = 1; string jvm_class = 2; }

message MlRelation { MlTransform transform = 1; Fetch fetch = 2; }
message MlTransform { Reference obj_ref = 1; Operator transformer = 2; Relation input = 3; Params params = 4; }
message MlCommand { Fit fit = 1; Fetch fetch = 2; MlDelete delete = 3; MlWrite write = 4; MlRead read = 5; Evaluate evaluate = 6; }
message Fit { Operator estimator = 1; Params params = 2; Relation dataset = 3; }
message Evaluate { Operator evaluator = 1; Params params = 2; Relation dataset = 3; }
message Fetch { Reference obj_ref = 1; repeated Method methods = 2; }
message Method { string method = 1; repeated MethodArgument args = 2; }
message MethodArgument { Literal param = 1; Relation input = 2; }
message MlDelete { repeated Reference obj_refs = 1; }
message MlWrite { Reference obj_ref = 2; Params params = 3; string path = 4; bool should_overwrite = 5; }
message MlRead { Operator operator = 1; string path = 2; }
message MlResult { Literal param = 1; string summary = 2; OperatorInfo operator_info = 3; }
message OperatorInfo { Reference obj_ref = 1; }
message Operator { string name = 1; string uid = 2; int32 type = 3; }
message Params { map<string, Literal> params = 1; }
message Reference { string id = 1; }

message Status { repeated Detail details = 3; }
message Detail { string type_url = 1; bytes value = 2; }
message ErrorInfo { string reason = 1; map<string, string> metadata = 3; }
message RetryInfo { Duration retry_delay = 1; }
message Duration { int64 seconds = 1; int32 nanos = 2; }
`;

// A plan nests two messages for each step. The server takes 1,024 by default, and says so itself.
protobuf.util.recursionLimit = protobuf.Reader.recursionLimit = 2048;

export const PROTOCOL = protobuf.parse(SCHEMA).root;
export const SERVICE = PROTOCOL.lookupService('SparkConnectService');

export function serialize(type: string, message: Message): Buffer {
  const codec = PROTOCOL.lookupType(type);
  const bytes = codec.encode(codec.fromObject(message)).finish();
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** An int64 comes as text, and a field that was not sent is absent. */
export function deserialize(type: string, bytes: Uint8Array): Message {
  const codec = PROTOCOL.lookupType(type);
  return codec.toObject(codec.decode(bytes), { longs: String });
}
