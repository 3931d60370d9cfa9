-- A database of schema 0001, with invented data. It never changes.
BEGIN TRANSACTION;
CREATE TABLE advice (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	organization_id INTEGER NOT NULL, 
	week_start DATE NOT NULL, 
	state TEXT NOT NULL, 
	created_at DATETIME NOT NULL, 
	curve TEXT, 
	incidence DOUBLE, 
	rho DOUBLE, 
	background_present INTEGER, 
	recommended_present INTEGER, 
	limited_by TEXT, 
	profile JSON NOT NULL, 
	figure JSON NOT NULL, 
	details JSON NOT NULL, 
	CONSTRAINT fk_advice_curve FOREIGN KEY(curve) REFERENCES curves (digest), 
	CONSTRAINT fk_advice_organization_id FOREIGN KEY(organization_id) REFERENCES organizations (id) ON DELETE CASCADE, 
	CONSTRAINT uq_advice_organization_id UNIQUE (organization_id, week_start)
);
INSERT INTO "advice" VALUES(1,1,'2022-02-07','advice','2022-02-04 08:00:00.000000','70c2449a3398537f13e350d9a3fb54dd',500.0,2.96274906437343742149e-02,4,4,'background','{"employees":6,"vaccinated":0.5,"test_interval":7.0,"home_productivity":0.6,"contacts":"low","beta":0.04,"vaccine_effect":0.8,"min_occupancy":0.0,"max_occupancy":1.0,"risk_floor":100.0,"risk_ceiling":1000.0,"method":"paper","test_sensitivity":1.0,"regional_vaccinated":null,"visitor_contacts":0.0}','{"source":"rki","regions":[["14612",0.7],["14627",0.3]],"day":"2022-02-03","reported":500.0,"current":true,"trend":[null,null,null,null,null,null,null,null,null,null,500.0,500.0],"multiplier":1,"beta":0.1,"official":true,"fallback_for":"","state_stands_in":false,"window_days":7,"disease":"COVID-19","credit":"Robert Koch-Institut (CC BY 4.0)"}','{"regions":[["14612",0.7],["14627",0.3]],"alternatives":{"levers":[{"field":"test_interval","value":3.5,"present":5},{"field":"vaccinated","value":0.8,"present":5}],"other_method":{"method":"refined","recommended_present":6}},"previous":null}');
INSERT INTO "advice" VALUES(2,2,'2022-02-07','no_data','2022-02-04 08:00:00.000000',NULL,NULL,NULL,NULL,NULL,NULL,'{"employees":3,"vaccinated":0.5,"test_interval":7.0,"home_productivity":0.6,"contacts":"low","beta":0.04,"vaccine_effect":0.8,"min_occupancy":0.0,"max_occupancy":1.0,"risk_floor":100.0,"risk_ceiling":1000.0,"method":"paper","test_sensitivity":1.0,"regional_vaccinated":null,"visitor_contacts":0.0}','{"source":"influenza","regions":[["14",1.0]],"day":null,"reported":null,"current":false,"trend":[],"multiplier":1,"beta":0.02,"official":true,"fallback_for":"","state_stands_in":true,"window_days":7,"disease":"Influenza","credit":"Robert Koch-Institut (CC BY 4.0)"}','{"regions":[["14612",1.0]],"alternatives":{},"previous":null}');
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0001');
CREATE TABLE alerts (
	"key" TEXT NOT NULL, 
	CONSTRAINT pk_alerts PRIMARY KEY ("key")
);
CREATE TABLE attempts (
	"key" TEXT NOT NULL, 
	count INTEGER NOT NULL, 
	expires_at DATETIME NOT NULL, 
	CONSTRAINT pk_attempts PRIMARY KEY ("key")
);
CREATE TABLE curves (
	digest TEXT NOT NULL, 
	risk_ratios BLOB NOT NULL, 
	CONSTRAINT pk_curves PRIMARY KEY (digest)
);
INSERT INTO "curves" VALUES('70c2449a3398537f13e350d9a3fb54dd',X'0000000000000000760CBDAC958DC53FB02CBB7D333ED63F87578C4FF295E13F36494124C532E93F28E7C623122FF13F6612AC7C2EB7F63F');
CREATE TABLE departures (
	address_key TEXT NOT NULL, 
	CONSTRAINT pk_departures PRIMARY KEY (address_key)
);
INSERT INTO "departures" VALUES('left@example.org');
CREATE TABLE observations (
	source TEXT NOT NULL, 
	region TEXT NOT NULL, 
	name TEXT NOT NULL, 
	days BLOB NOT NULL, 
	incidences BLOB NOT NULL, 
	CONSTRAINT pk_observations PRIMARY KEY (source, region)
);
INSERT INTO "observations" VALUES('rki','14612','14612',X'85430B0086430B0087430B0088430B0089430B008A430B008B430B008C430B008D430B00',X'0000000000407F400000000000407F400000000000407F400000000000407F400000000000407F400000000000407F400000000000407F400000000000407F400000000000407F40');
INSERT INTO "observations" VALUES('rki','14627','14627',X'85430B0086430B0087430B0088430B0089430B008A430B008B430B008C430B008D430B00',X'0000000000407F400000000000407F400000000000407F400000000000407F400000000000407F400000000000407F400000000000407F400000000000407F400000000000407F40');
CREATE TABLE organizations (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	uid TEXT NOT NULL, 
	name TEXT NOT NULL, 
	name_key TEXT NOT NULL, 
	source TEXT NOT NULL, 
	regions TEXT NOT NULL, 
	profile JSON NOT NULL, 
	send_day TEXT NOT NULL, 
	send_time TEXT NOT NULL, 
	timezone TEXT NOT NULL, 
	language TEXT NOT NULL, 
	notify TEXT NOT NULL, 
	paused BOOLEAN NOT NULL, 
	settled_at DATETIME, 
	due_at DATETIME NOT NULL, 
	CONSTRAINT uq_organizations_name_key UNIQUE (name_key), 
	CONSTRAINT uq_organizations_uid UNIQUE (uid)
);
INSERT INTO "organizations" VALUES(1,'w7Q4LKjG8cXZ7C0h','Büro','büro','rki','[["14612", 0.7], ["14627", 0.3]]','{"employees":6,"vaccinated":0.5,"test_interval":7.0,"home_productivity":0.6,"contacts":"low","beta":0.04,"vaccine_effect":0.8,"min_occupancy":0.0,"max_occupancy":1.0,"risk_floor":100.0,"risk_ceiling":1000.0,"method":"paper","test_sensitivity":1.0,"regional_vaccinated":null,"visitor_contacts":0.0}','friday','08:00','Europe/Berlin','de','always',0,'2022-02-04 08:00:00.000000','2022-02-11 07:00:00.000000');
INSERT INTO "organizations" VALUES(2,'ysXXrATwnhhbgLl0','Flu','flu','influenza','[["14612", 1.0]]','{"employees":3,"vaccinated":0.5,"test_interval":7.0,"home_productivity":0.6,"contacts":"low","beta":0.04,"vaccine_effect":0.8,"min_occupancy":0.0,"max_occupancy":1.0,"risk_floor":100.0,"risk_ceiling":1000.0,"method":"paper","test_sensitivity":1.0,"regional_vaccinated":null,"visitor_contacts":0.0}','friday','08:00','Europe/Berlin','en','always',0,NULL,'2022-02-11 07:00:00.000000');
CREATE TABLE outbox (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	kind TEXT NOT NULL, 
	organization_id INTEGER, 
	advice_id INTEGER, 
	recipient TEXT NOT NULL, 
	message_id TEXT NOT NULL, 
	payload JSON, 
	status TEXT NOT NULL, 
	created_at DATETIME NOT NULL, 
	attempts INTEGER NOT NULL, 
	next_attempt_at DATETIME, 
	leased_to TEXT, 
	leased_until DATETIME, 
	finished_at DATETIME, 
	error TEXT, 
	CONSTRAINT fk_outbox_advice_id FOREIGN KEY(advice_id) REFERENCES advice (id) ON DELETE CASCADE, 
	CONSTRAINT fk_outbox_organization_id FOREIGN KEY(organization_id) REFERENCES organizations (id) ON DELETE CASCADE
);
INSERT INTO "outbox" VALUES(1,'advice',1,1,'a@example.org','<5f4d818a889722d9236ea82309ff9def@example.org>',NULL,'pending','2022-02-04 08:00:00.000000',1,'2022-02-04 08:01:00.000000',NULL,NULL,NULL,'cannot connect to 127.0.0.1:1: Connection refused. Is it up, on this port and scheme?');
INSERT INTO "outbox" VALUES(2,'advice',1,1,'left@example.org','<22f637a6359cd9c31f2d70fb425fc086@example.org>',NULL,'expired','2022-02-04 08:00:00.000000',1,'2022-02-04 08:01:00.000000',NULL,NULL,'2026-12-21 16:57:01.527749','cannot connect to 127.0.0.1:1: Connection refused. Is it up, on this port and scheme?');
INSERT INTO "outbox" VALUES(3,'no_data',2,2,'boss@example.org','<4365ef28965ebeda2848d7edd8ca9dc3@example.org>',NULL,'pending','2022-02-04 08:00:00.000000',1,'2022-02-04 08:01:00.000000',NULL,NULL,NULL,'cannot connect to 127.0.0.1:1: Connection refused. Is it up, on this port and scheme?');
CREATE TABLE recipients (
	organization_id INTEGER NOT NULL, 
	address_key TEXT NOT NULL, 
	address TEXT NOT NULL, 
	position INTEGER NOT NULL, 
	CONSTRAINT pk_recipients PRIMARY KEY (organization_id, address_key), 
	CONSTRAINT fk_recipients_organization_id FOREIGN KEY(organization_id) REFERENCES organizations (id) ON DELETE CASCADE
);
INSERT INTO "recipients" VALUES(1,'a@example.org','a@example.org',0);
INSERT INTO "recipients" VALUES(2,'boss@example.org','boss@example.org',0);
CREATE TABLE signups (
	uid TEXT NOT NULL, 
	fields JSON NOT NULL, 
	expires_at DATETIME NOT NULL, 
	CONSTRAINT pk_signups PRIMARY KEY (uid)
);
CREATE TABLE sources (
	name TEXT NOT NULL, 
	settings_digest TEXT NOT NULL, 
	attempted_at DATETIME NOT NULL, 
	fetched_at DATETIME, 
	not_before DATETIME, 
	failures INTEGER NOT NULL, 
	error TEXT, 
	validators JSON NOT NULL, 
	summary JSON NOT NULL, 
	CONSTRAINT pk_sources PRIMARY KEY (name)
);
INSERT INTO "sources" VALUES('influenza','e9a3b81194676294','2022-02-04 08:00:00.000000',NULL,NULL,1,'cannot read influenza.csv: No such file or directory','{}','{}');
INSERT INTO "sources" VALUES('rki','a7c5580aa2e82168','2022-02-04 08:00:00.000000','2022-02-04 08:00:00.000000',NULL,0,NULL,'{}','{"layout":"Landkreis_id","last_day":738189,"listed":["14612","14627"],"totals":{"14612":12290.0,"14627":12290.0},"weekly":false,"warnings":[]}');
CREATE TABLE state (
	"key" TEXT NOT NULL, 
	value TEXT NOT NULL, 
	CONSTRAINT pk_state PRIMARY KEY ("key")
);
INSERT INTO "state" VALUES('signing_secret','invented');
CREATE INDEX ix_advice_curve ON advice (curve);
CREATE INDEX ix_recipients_address_key ON recipients (address_key);
CREATE INDEX ix_outbox_advice_id ON outbox (advice_id);
CREATE INDEX ix_outbox_organization_id ON outbox (organization_id);
CREATE INDEX ix_outbox_status ON outbox (status, id);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('organizations',2);
INSERT INTO "sqlite_sequence" VALUES('advice',2);
INSERT INTO "sqlite_sequence" VALUES('outbox',3);
COMMIT;
