"""Each table's output on a terminal gives the node that the equivalent script gives."""

import re

import pytest

from eagle import migrate

pytestmark = pytest.mark.offline

BANNER = "    stp1 24-03-05 10:15:00 UTC  EAGLE 46.9.0\n"

# A command with its output, and the script that builds the same. Later ones need earlier ones.
TABLES = [
    ("""
> rtrv-sid
PCA            PCI        PCN        CLLI        PCTYPE
-----------    -------    00304      stp1        OTHER

CPCN
00305          00306
""", """
chg-sid:pcn=304:clli=stp1
chg-sid:cpcn=305
chg-sid:cpcn=306
"""),
    ("""
> rtrv-stpopts
STP OPTIONS
-----------------------
DEFCC               220
DEFNDC           ------
""", """
chg-stpopts:defcc=220
"""),
    ("""
> rtrv-ip-host
LOCAL IPADDR    LOCAL HOST
192.0.2.1       stp1a

REMOTE IPADDR   REMOTE HOST
192.0.2.10      msc1
198.51.100.10   msc1b
192.0.2.11      scp1

IP Host table is (4 of 4096) 1% full
""", """
ent-ip-host:host=stp1a:ipaddr=192.0.2.1:type=local
ent-ip-host:host=msc1:ipaddr=192.0.2.10:type=remote
ent-ip-host:host=msc1b:ipaddr=198.51.100.10:type=remote
ent-ip-host:host=scp1:ipaddr=192.0.2.11:type=remote
"""),
    ("""
> rtrv-dstn
DPCN        CLLI         BEI  ELEI  ALIASA       ALIASI     DMN
04000       msc1         no   ---   -----------  ---------  SS7
05000       scp1         no   ---   -----------  ---------  SS7
06000       -----------  no   ---   -----------  ---------  SS7

DESTINATION ENTRIES ALLOCATED:   2000
    FULL DPC(s):                    3
    CAPACITY (% FULL):              1%
Destination table is (3 of 2000) 1% full
Alias table is (0 of 12000) 0% full
""", """
ent-dstn:dpcn=4000:clli=msc1
ent-dstn:dpcn=5000:clli=scp1
ent-dstn:dpcn=6000
"""),
    ("""
> rtrv-assoc:display=all
ANAME msc1a
      LOC      1101          IPLNK PORT  A          LINK     A
      ADAPTER  M3UA          VER         M3UA RFC
      LHOST    stp1a
      ALHOST   ---
      RHOST    msc1
      ARHOST   msc1b
      LPORT    2905          RPORT       2905
      OPEN     YES           ALW         YES

ANAME scp1a
      ADAPTER  M3UA          LHOST       stp1a      RHOST    scp1
      LPORT    2906          RPORT       2907       OPEN     YES

IP Appl Sock/Assoc table is (2 of 4000) 1% full
""", """
ent-assoc:aname=msc1a:lhost=stp1a:lport=2905:rhost=msc1:rport=2905:adapter=m3ua:open=yes
chg-assoc:aname=msc1a:rhost=msc1b:rhosttype=alternate
ent-assoc:aname=scp1a:lhost=stp1a:lport=2906:rhost=scp1:rport=2907:adapter=m3ua:open=yes
"""),
    ("""
> rtrv-ls:lsn=msc
                                 L3T SLT              GWS GWS GWS
LSN           APCN   (SS7)  SCRN SET SET BEI LST LNKS ACT MES DIS SLSCI NIS
msc           04000         none 1   2   no  A   1    off off off no    off

           IPSG  IPGWAPC  GTTMODE   CGGTMOD
           yes   no       SysDflt   no

           ADAPTER    RCONTEXT
           m3ua       7

           LOC  LINK SLC TYPE     ANAME
           1101 A    0   IPSG     msc1a

Link set table is (2 of 1024) 1% full.
""", """
ent-ls:lsn=msc:apcn=4000:lst=a:ipsg=yes:adapter=m3ua:rcontext=7
ent-slk:loc=1101:link=a:lsn=msc:slc=0:aname=msc1a
"""),
    ("""
> rtrv-ls:lsn=scp
LSN   APCN   LST  IPSG  ADAPTER  RCONTEXT
scp   05000  A    yes   m3ua     8
""", """
ent-ls:lsn=scp:apcn=5000:lst=a:ipsg=yes:adapter=m3ua:rcontext=8
"""),
    ("""
> rtrv-slk
LOC  LINK LSN        SLC TYPE     ANAME           SLKTPS
1101 A    msc        0   IPSG     msc1a           500
1101 B    scp        0   IPSG     scp1a           500

SLK table is (2 of 1200) 1% full.
""", """
ent-slk:loc=1101:link=b:lsn=scp:slc=0:aname=scp1a
"""),
    ("""
> rtrv-rte
DPCN        ALIASA       ALIASI     LSN        RC    APC
04000       -----------  ---------  msc        10    04000
                                    RTX:No  CLLI=msc1
05000       -----------  ---------  scp        10    05000
06000       -----------  ---------  msc        10    04000
                                    scp        20    05000
                                    RTX:No  CLLI=-----------
""", """
ent-rte:dpcn=4000:lsn=msc:rc=10
ent-rte:dpcn=5000:lsn=scp:rc=10
ent-rte:dpcn=6000:lsn=msc:rc=10
ent-rte:dpcn=6000:lsn=scp:rc=20
"""),
    ("""
> rtrv-map
MAPSET ID=DFLT
PCN        Mate PCN    SSN RC MULT SRM MRC GRP NAME SSO
05000                  146 10  DOM --- --- -------- OFF
           06000       147 20  DOM --- --- -------- OFF
           04000       148 30  DOM --- --- -------- OFF

MAP table is (3 of 36000) 1% full.
""", """
ent-map:pcn=5000:ssn=146:rc=10:mpcn=6000:mssn=147:materc=20
chg-map:pcn=5000:ssn=146:mpcn=4000:mssn=148:materc=30
"""),
    ("""
> rtrv-mrn
MRNSET  PCN      RC
DFLT    04000    10
        06000    20

MRN table is (2 of 6000) 1% full.
""", """
ent-mrn:pcn=4000:rc=10:pcn1=6000:rc1=20
"""),
    ("""
> rtrv-gtmod
GTMODID    NTT  NGTI  GT0FILL  NNP  NNAI  NPDD  NSDD  PRECD  CGPASSN
strip      7    --    OFF      --   --    3     --    PFX    --
    NPDS=99                    NSDS=

GTMOD table is (1 of 100000) 1% full.
""", """
ent-gtmod:gtmodid=strip:ntt=7:npdd=3:npds=99
"""),
    ("""
> rtrv-gttact
ACTID      ACTION   ATCAPERR  ITCAPERR  UDTSERR  UIMREQD
--------------------------------------------------------
refuse     udts     ---       ---       3        off

ACTID      ACTION   PCN     RI   SSN
------------------------------------
copy       dup      06000   gt   ---

GTT-ACT table is (2 of 2000) 1% full.
""", """
ent-gttact:actid=refuse:act=udts:udtserr=3
ent-gttact:actid=copy:act=dup:pcn=6000:ri=gt
"""),
    ("""
> rtrv-gttaset
ACTSN      TestMode  ActIds
---------------------------------------------------
barred     off       copy (DUP),-----,-----,
                     -----,-----,refuse (UDTS)

GTT-ASET table is (1 of 20000) 1% full.
""", """
ent-gttaset:actsn=barred:actid1=copy:actid2=refuse
"""),
    ("""
> rtrv-gttset
GTTSN      NETDOM  SETTYPE  NDGT
e164       itu     CDGTA    3,10

GTT-SET table is (1 of 2000) 1% full.
""", """
ent-gttset:gttsn=e164:netdom=itu:settype=cdgta
"""),
    ("""
> rtrv-gttsel
                         CG                  CDPA            CGPA
GTIN  TT   NP     NAI    SSN  SELID  LSN     GTTSET          GTTSET
4     0    e164   intl   any  none   any     e164  (cdgta)   -----  (---)
2     9    --     ---    any  none   any     e164  (cdgta)   -----  (---)

GTT Selector table is (2 of 100000) 1% full.
""", """
ent-gttsel:gtin=4:tt=0:np=e164:nai=intl:cdgttsn=e164
ent-gttsel:gtin=2:tt=9:cdgttsn=e164
"""),
    ("""
> rtrv-gta:gttsn=e164:num=1000
GTTSN      NETDOM  SETTYPE  NDGT
e164       itu     CDGTA    3,10

GTT table is (3 of 269999) 1% full.

START GTA   END GTA     XLAT    RI   ITU PC
221         221         DPC     GT   04000
     SSN=--- CCGT=no  GTMODID=strip     TESTMODE=off
     ACTSN=--------- PPMEASREQD= NO
2207750004  2207750004  DPCSSN  SSN  05000
     SSN=146 CCGT=no  GTMODID=--------- LOOPSET = none
2207750005  2207750099  DPC     GT   06000
     ACTSN=barred

Command Retrieved 3 Entries
""", """
ent-gta:gttsn=e164:gta=221:xlat=dpc:ri=gt:pcn=4000:gtmodid=strip
ent-gta:gttsn=e164:gta=2207750004:xlat=dpcssn:ri=ssn:pcn=5000:ssn=146
ent-gta:gttsn=e164:gta=2207750005:egta=2207750099:xlat=dpc:ri=gt:pcn=6000:actsn=barred
"""),
    ("""
> rtrv-gtt:typen=17:num=1000
TYPEN  TTN     NDGT
17     old     3

START GTA   END GTA     XLAT    RI   PCN
300         399         DPC     GT   06000
""", """
ent-tt:typen=17:ttn=old
ent-gtt:typen=17:gta=300:egta=399:xlat=dpc:ri=gt:pcn=6000
"""),
    ("""
> rtrv-ttmap
LSN       IO  ETT  MTT
msc       I   010  000
          O   009  011
""", """
ent-ttmap:lsn=msc:io=i:ett=10:mtt=0
ent-ttmap:lsn=msc:io=o:ett=9:mtt=11
"""),
    ("""
> rtrv-scr-opc:all=yes
SCREEN = ALLOWED OPC
SR    NPC      NSFI     NSR/ACT
peer  04000    STOP     ------
      06000    STOP     ------
""", """
ent-scr-opc:sr=peer:npc=4000:nsfi=stop
ent-scr-opc:sr=peer:npc=6000:nsfi=stop
"""),
    ("""
> rtrv-scrset
SCRN  NSFI    NSR/ACT  FULL  RULES  TABLES  DESTFLD
edge  OPC     peer     1%    2      1       NO
""", """
ent-scrset:scrn=edge:nsfi=opc:nsr=peer
chg-ls:lsn=msc:scrn=edge:gwsa=on
"""),
    ("""
> rtrv-ls:lsn=msc
                          GWS
LSN   APCN   SCRN   LST   ACT
msc   04000  edge   A     on
""", ""),
    ("""
> rtrv-srvsel
GTIN  TT  NP    NAI   SSN  SNP  SNAI  SERV
4     0   e164  intl  146  ---  ---   idpr
2     9   ---   ---   *    ---  ---   idpr

SRV SELECTOR table is (2 of 20992) 1 % full
""", """
ent-srvsel:gtin=4:tt=0:np=e164:nai=intl:ssn=146:serv=idpr
ent-srvsel:gtin=2:tt=9:ssn=*:serv=idpr
"""),
    ("""
> rtrv-csl:feature="Prepaid IDP Query Relay"
Prepaid IDP Query Relay
GT List
DS
---------------
2207750004

GT List table is (1 of 500) 1% full

Prepaid IDP Query Relay
SKBCSM List
DS
---------------
6e02
ab02

SKBCSM List table is (2 of 150) 1% full
""", """
ent-csl:feature="Prepaid IDP Query Relay":list=gt:ds=2207750004
ent-csl:feature="Prepaid IDP Query Relay":list=skbcsm:ds=6e02
ent-csl:feature="Prepaid IDP Query Relay":list=skbcsm:ds=ab02
"""),
    ("""
> rtrv-npp-as
ASN      CA        SA        FA      OFNAI  REFS
------------------------------------------------
natl1    ccdef     cdpnnp    rn      inc    1
         dnx                 dn

NPP-AS table is (1 of 1024) 1% full.
""", """
ent-npp-as:asn=natl1:ca=ccdef,dnx:sa=cdpnnp:fa=rn,dn
"""),
    ("""
> rtrv-npp-srs
SRVN       FPFX    FDL  FNAI  ASN     INVKSERV
----------------------------------------------
idprcdpn   *       *    natl  natl1   none

NPP-SRS table is (1 of 8192) 1% full.
""", """
ent-npp-srs:srvn=idprcdpn:fnai=natl:fpfx=*:fdl=*:asn=natl1
"""),
    ("""
> rtrv-npp-serv:srvn=idprcdpn
SERVICE   STATUS  SA        PRECEDENCE  FNAI  NAI
-------------------------------------------------
idprcdpn  on      ccncchk   100         unkn  0
                  cdpnnp    80          intl  4
                                        natl  2
""", """
chg-npp-serv:srvn=idprcdpn:status=on:unkn=0:intl=4:natl=2
"""),
    ("""
> rtrv-ttropts
TTR OPTIONS
-----------------------------------------
NPTYPE     = rn          CGNPTYPE   = sp
DLMA       = -----
""", """
chg-ttropts:nptype=rn:cgnptype=sp
"""),
]
SCRIPT = "".join(script for _, script in TABLES)
ALARM = f"""
{BANNER}*C  0014.0236 *C SLK 1201,A msc          REPT-LKF: not aligned
             SLC=00  FECLLI=msc1
;
"""


def log(change=lambda output: output, echo=""):
    parts = (dump.removeprefix("\n> ").split("\n", 1) for dump, _ in TABLES)
    return "".join(f"> {command}\n{echo.format(command)}{BANNER}{change(output)};\n"
                   for command, output in parts)


def without_comments(migration):
    return re.sub(r" *#.*", "", (migration.folder / "node.yaml").read_text())


@pytest.fixture(scope="module")
def from_script(tmp_path_factory):
    return without_comments(migrate(tmp_path_factory.mktemp("script"), SCRIPT, before=""))


LOGS = {
    "plain": log(),
    "echoed": log(echo=f"\nCommand Accepted - Processing\n\n{BANNER}    {{}}\n"
                       "    Command entered at terminal #4.\n;\n\n"),
    "indented, from Windows": log().replace("\n", "\r\n    "),
    "an alarm after each line": log(lambda text: text.replace("\n", ALARM)),
    "a bare alarm after each line": log(
        lambda text: text.replace("\n", "\n    0015.0237 ** SLK 1201,A msc  REPT-LKF: lost\n")),
    "a banner after each line": log(lambda text: text.replace("\n", "\n" + BANNER)),
    "paged": log(lambda text: text.replace("\n", "\n--More--\r        \r")),
    "taken twice": log() + log()}


@pytest.mark.parametrize("form", LOGS)
def test_a_log_gives_the_node_that_its_script_gives(tmp_path, from_script, form):
    assert without_comments(migrate(tmp_path, LOGS[form].encode(), before="")) == from_script
